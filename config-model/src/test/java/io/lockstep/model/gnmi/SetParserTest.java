package io.lockstep.model.gnmi;

import static io.lockstep.model.gnmi.GnmiText.set;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.google.protobuf.TextFormat;
import io.grpc.Status;
import io.lockstep.api.gnmi.SetRequest;
import io.lockstep.api.gnmi.TypedValue;
import io.lockstep.model.BadInput;
import io.lockstep.model.Lab;
import io.lockstep.model.change.Config;
import io.lockstep.model.change.Operation;
import io.lockstep.model.gnmi.set.SetParser;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SetParserTest {
  private static BadInput refusal(SetRequest.Builder set) {
    return catchThrowableOfType(
        BadInput.class, () -> SetParser.parse(set.build(), target -> Lab.schema()));
  }

  @Test
  void deletesComeFirstThenReplacesThenUpdates() {
    List<Operation> operations =
        GnmiText.operations(
            Lab.schema(),
            "update /system/hostname = 'b'",
            "update /system/counter = '1'",
            "replace /system = {'hostname':'a'}",
            "delete /ports/port[name=*]/description");

    assertThat(operations)
        .map(each -> each.verb() + " " + each.path())
        .containsExactly(
            "DELETE /ports/port[name=*]/description",
            "REPLACE /system",
            "UPDATE /system/hostname",
            "UPDATE /system/counter");
  }

  @Test
  void thePrefixNamesTheTargetOrElseEachPathDoes() throws BadInput {
    SetRequest.Builder set = set("delete /vlans", "update /system/hostname = 'a'");
    set.getDeleteBuilder(0).setTarget("b");
    set.getUpdateBuilder(0).getPathBuilder().setTarget("a");

    assertThat(SetParser.targets(set.build())).containsExactly("b", "a");
    assertThat(SetParser.parse(set.build(), target -> Lab.schema())).containsOnlyKeys("a", "b");
    set.getPrefixBuilder().setTarget("c");
    assertThat(SetParser.targets(set.build())).containsExactly("c");
  }

  @Test
  void errorsComeTogetherAndNameTargetAndPath() {
    SetRequest.Builder set =
        set("update /system/hostnme = 'a'", "update /ports/port[name=e1]/mtu = 1");
    set.getPrefixBuilder().setTarget("leaf1");

    BadInput bad = refusal(set);
    assertThat(bad.kind()).isEqualTo(BadInput.Kind.INVALID);
    assertThat(bad.reasons()).hasSize(2).allMatch(reason -> reason.startsWith("leaf1: "));
    assertThat(bad.reasons().get(0)).contains("hostnme", "hostname");
    assertThat(bad.reasons().get(1)).contains("/ports/port[name=e1]/mtu", "68");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          update /nothing = 1                                        | NOT_FOUND
          update /ports/port[name=*]/mtu = 100                       | INVALID_ARGUMENT
          update /ports/*/mtu = 100                                  | INVALID_ARGUMENT
          update /routing/route[prefix=p]/area = 1                   | INVALID_ARGUMENT
          update /ports/port[name=a] = {'name':'b'}                  | INVALID_ARGUMENT
          update /ports/port[name=a]/name = 'b'                      | INVALID_ARGUMENT
          replace /ports/port[name=a] = {}                           | INVALID_ARGUMENT
          replace /system/hostname = null                            | INVALID_ARGUMENT
          update /system/uptime = 1                                  | INVALID_ARGUMENT
          update /system = {                                         | INVALID_ARGUMENT
          """)
  void refuses(String line, Status.Code code) {
    assertThat(GnmiStatuses.of(refusal(set(line))).getCode()).isEqualTo(code);
  }

  @Test
  void unionReplaceIsNotOffered() {
    SetRequest.Builder set = set().addUnionReplace(GnmiText.update("/system", "{}"));
    assertThat(GnmiStatuses.of(refusal(set)).getCode()).isEqualTo(Status.Code.UNIMPLEMENTED);
  }

  @Test
  void anEmptyListOverwritesWhatTheSameSetWroteBefore() {
    List<Operation> operations =
        GnmiText.operations(
            Lab.schema(),
            "replace /vlans = {'vlan':[{'id':1}]}",
            "replace /vlans/vlan = []",
            "update /system = {'dns':['a'],'hostname':'h'}",
            "update /system/dns = []");

    assertThat(Config.EMPTY.apply(operations).root())
        .isEqualTo(Lab.tree("{'system':{'hostname':'h'}}"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          /system/power           | double_val: -0.314                       | -0.314
          /system/power           | decimal_val { digits: -314 precision: 3 } | -0.314
          /system/power           | string_val: "3.014"                      | 3.014
          /system/counter         | uint_val: 18446744073709551615           | 18446744073709551615
          /ports/port[name=e]/mtu | int_val: 9000                            | 9000
          /ports/port[name=e]/mtu | string_val: "9000"                       | 9000
          """)
  void takesAScalarInEachOfItsForms(String path, String value, String text) throws Exception {
    SetRequest.Builder set = set();
    set.addUpdateBuilder()
        .setPath(GnmiText.path(path))
        .setVal(TextFormat.parse(value, TypedValue.class));

    assertThat(SetParser.parse(set.build(), target -> Lab.schema()).get(""))
        .isEqualTo(Lab.edits(path + "=" + text));
  }

  @ParameterizedTest
  @ValueSource(strings = {"/lab:ports", "rfc7951:/ports", "openconfig:/ports", "lab:/ports"})
  void anOriginOrAModuleNamesTheSameNode(String path) throws BadInput {
    SetRequest set = set("delete " + path).setPrefix(GnmiText.path("/")).build();

    assertThat(SetParser.parse(set, target -> Lab.schema()).get(""))
        .isEqualTo(Lab.edits("delete /ports"));
  }
}
