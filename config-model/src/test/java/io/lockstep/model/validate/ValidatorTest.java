package io.lockstep.model.validate;

import static org.assertj.core.api.Assertions.assertThat;

import io.lockstep.model.BadInput;
import io.lockstep.model.Budget;
import io.lockstep.model.Lab;
import io.lockstep.model.Limits;
import io.lockstep.model.RequestWork;
import io.lockstep.model.TestModels;
import io.lockstep.model.change.Config;
import io.lockstep.model.change.Operation;
import io.lockstep.model.input.Edits;
import io.lockstep.model.json.JsonWriter;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Value;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ValidatorTest {
  private static final Validator KEYED =
      new Validator(
          TestModels.module(
              """
              list a {
                key name;
                leaf name { type leafref { path "../config/name"; } }
                container config { leaf name { type string; } leaf mtu { type uint16; } }
                list b {
                  key id;
                  leaf id { type leafref { path "../config/id"; } }
                  container config { leaf id { type uint8; } leaf on { type boolean; } }
                }
              }
              """));

  @Test
  void errorsComeTogetherWithPathRuleAndTheModelsMessage() {
    Config after =
        Lab.apply(
            Config.EMPTY,
            "/system/timers/hold=10",
            "/system/ntp={}",
            "/ports/port[name=e1]/access=7");
    assertThat(Lab.validator().added(Branch.EMPTY, after.root()))
        .map(Violation::toString)
        .containsExactly(
            "/ports/port[name=e1]/access: \"7\" refers to no existing /vlans/vlan/id",
            "/system/ntp/server: is mandatory, and not set",
            "/system/timers: breaks must \"hold >= 3 * keepalive\": hold must cover three keepalives");
  }

  @Test
  void whatADeviceBrokeAlreadyDoesNotCount() {
    Config broken =
        Lab.apply(
            Config.EMPTY,
            "/ports/port[name=e1]/trunk=[7]",
            "/system/dns=[\"a\",\"b\",\"c\",\"d\",\"e\"]");
    assertThat(
            added(broken, "/ports/port[name=e1]/mtu=100", "/system/dns=[\"a\",\"b\",\"c\",\"d\"]"))
        .isEmpty();
    assertThat(added(broken, "/ports/port[name=e1]/trunk=[6,7]"))
        .containsExactly("/ports/port[name=e1]/trunk: \"6\" refers to no existing /vlans/vlan/id");
  }

  @Test
  void dataOfAnotherModelIsCheckedForNamesKeysAndTypes() {
    Schema old =
        TestModels.module(
            "leaf gone { type uint8; } leaf n { type uint16; } leaf s { type uint8; } list l { key a; leaf a { type uint8; } leaf b { type uint8; } }");
    Validator next =
        new Validator(
            TestModels.module(
                "leaf n { type uint8; } leaf s { type string; } list l { key b; leaf a { type uint8; } leaf b { type uint8; } }"));
    Branch root = Lab.tree(old, "{'gone':1,'n':300,'s':1,'l':[{'a':1,'b':2}]}");

    assertThat(next.all(root))
        .map(Violation::toString)
        .containsExactly(
            "/gone: the model has no such node",
            "/l[a=1]: the model has other keys for this list",
            "/n: \"300\" is outside the range 0..255",
            "/s: \"1\" must be a string for the type string");
    assertThat(next.added(Branch.EMPTY, root)).isEqualTo(next.all(root));
  }

  @Test
  void nothingToAddGivesTheSameList() {
    List<Operation> requested =
        Lab.edits("/system/hostname=a", "delete /vlans", "/ports/port[name=e1]/access=1");
    assertThat(Lab.validator().expand(Branch.EMPTY, requested)).isSameAs(requested);
  }

  @Test
  void aWildcardDeleteBecomesItsMatches() {
    Branch before =
        Lab.tree(
            "{'ports':{'port':[{'name':'a','description':'x'},{'name':'b'},{'name':'c','description':'y'}]}}");
    List<Operation> all = Lab.edits("delete /ports/port[name=*]/description");

    assertThat(Lab.validator().expand(before, all))
        .isEqualTo(
            Lab.edits(
                "delete /ports/port[name=a]/description",
                "delete /ports/port[name=c]/description"));
    assertThat(Lab.validator().expand(Branch.EMPTY, all)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "/ports/port[name=a]/access=1",
        "/={\"ports\":{\"port\":[{\"name\":\"a\",\"access\":1}]}}"
      })
  void writingOneCaseDeletesTheOthers(String edit) {
    Branch before = Lab.tree("{'ports':{'port':[{'name':'a','trunk':[1],'native':1,'mtu':100}]}}");
    assertThat(Lab.validator().expand(before, Lab.edits(edit)))
        .isEqualTo(
            Lab.edits(
                "delete /ports/port[name=a]/native", "delete /ports/port[name=a]/trunk", edit));
  }

  @Test
  void twoCasesInOneChangeAreRefused() {
    Config vlans = Lab.apply(Config.EMPTY, "/vlans/vlan[id=1]={}");
    assertThat(added(vlans, "/ports/port[name=a]/access=1", "/ports/port[name=a]/trunk=[1]"))
        .containsExactly(
            "/ports/port[name=a]: the choice mode takes only one of access, native + trunk");
  }

  @Test
  void copiesOfKeysAreFilledIn() throws BadInput {
    assertThat(expanded("{}", "/a[name=x]/b[id=1]/config/on=true"))
        .isEqualTo(
            keyed(
                "/a[name=x]/config/name=x",
                "/a[name=x]/b[id=1]/config/id=1",
                "/a[name=x]/b[id=1]/config/on=true"));
    assertThat(expanded("{}", "/a=[{\"name\":\"x\"}]"))
        .isEqualTo(keyed("/a=[{\"name\":\"x\",\"config\":{\"name\":\"x\"}}]"));
    assertThat(
            expanded(
                "{'a':[{'name':'x','config':{'name':'x'}}]}",
                "replace /a[name=x]/config={\"mtu\":1}"))
        .isEqualTo(keyed("replace /a[name=x]/config={\"mtu\":1,\"name\":\"x\"}"));
    assertThat(expanded("{'a':[{'name':'x'}]}", "/a[name=x]/config/mtu=1"))
        .isEqualTo(keyed("/a[name=x]/config/mtu=1"));
  }

  @Test
  void defaultsInUseFollowEntriesCasesAndWhens() throws BadInput {
    Schema kinds = TestModels.kinds().schema();
    Defaults defaults = Defaults.of(kinds);
    Path choices = Edits.parse(kinds, "delete /choices").path();
    Path deep = Edits.parse(kinds, "delete /groups/deep").path();

    assertThat(defaults.fill(Branch.EMPTY, choices)).isNull();
    assertThat(JsonWriter.plain(choices, defaults.fill(Lab.tree(kinds, "{'choices':{}}"), choices)))
        .isEqualTo("{\"port\":1,\"strict\":false}");
    assertThat(
            JsonWriter.plain(
                choices, defaults.fill(Lab.tree(kinds, "{'choices':{'key':'k'}}"), choices)))
        .isEqualTo("{\"key\":\"k\",\"secure-port\":2,\"strict\":false}");
    assertThat(defaults.inUse(Branch.EMPTY, deep)).isNull();
    assertThat(defaults.inUse(Lab.tree(kinds, "{'groups':{'gate':true,'deep':9}}"), deep))
        .isEqualTo(new Value.Unsigned(1, 8));
    assertThat(
            JsonWriter.plain(
                Path.ROOT,
                Lab.validator()
                    .defaults()
                    .fill(Lab.tree("{'ports':{'port':[{'name':'a','mtu':70}]}}"), Path.ROOT)))
        .isEqualTo(
            "{'ports':{'port':[{'name':'a','mtu':70,'role':'edge'}]},'system':{'timers':{'hold':90,'keepalive':30}}}"
                .replace('\'', '"'));
  }

  @Test
  void anExpressionThatWouldRunForEverMeetsTheLimit() {
    Validator validator =
        new Validator(
            TestModels.module(
                "leaf-list n { type uint16; must 'count(../n[../n[../n[../n[../n]]]]) > 0'; }"));
    Branch root =
        Lab.tree(validator.schema(), "{'n':" + IntStream.range(0, 500).boxed().toList() + "}");
    Budget nearlySpent = RequestWork.budget();
    nearlySpent.spend(Limits.WORK_STEPS - 1_000_000);
    assertThat(validator.validate(null, root, nearlySpent))
        .map(Violation::toString)
        .containsExactly(
            "/: checking stopped: over the limit of 50000000 steps of matching patterns, XPath and wildcards in one request");
  }

  @Test
  void conditionsThatWaitForEachOtherEnd() {
    Validator validator =
        new Validator(
            TestModels.module(
                "leaf a { when '../b'; type uint8; default 1; } leaf b { when '../a'; type uint8; default 1; } leaf c { type empty; must '../a'; }"));
    assertThat(validator.all(Lab.tree(validator.schema(), "{'c':[null]}")))
        .map(Violation::rule)
        .containsExactly(Violation.Rule.MUST);
  }

  private static List<Operation> expanded(String before, String edit) throws BadInput {
    return KEYED.expand(Lab.tree(KEYED.schema(), before), keyed(edit));
  }

  private static List<Operation> keyed(String... edits) throws BadInput {
    return Edits.parse(KEYED.schema(), List.of(edits));
  }

  private static List<String> added(Config before, String... edits) {
    return Lab.validator().added(before.root(), Lab.apply(before, edits).root()).stream()
        .map(Violation::toString)
        .toList();
  }
}
