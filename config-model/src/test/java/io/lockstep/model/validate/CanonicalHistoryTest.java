package io.lockstep.model.validate;

import static org.assertj.core.api.Assertions.assertThat;

import io.lockstep.model.Lab;
import io.lockstep.model.TestModels;
import io.lockstep.model.change.Config;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.OperationReader;
import io.lockstep.model.change.OperationWriter;
import io.lockstep.model.change.PathSet;
import io.lockstep.model.change.ReversibleChange;
import io.lockstep.model.change.Transition;
import io.lockstep.model.input.Edits;
import io.lockstep.model.schema.Schema;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class CanonicalHistoryTest {
  private final Schema schema = TestModels.addresses();

  /** Both newest first. */
  private final List<Config> configs = new ArrayList<>(List.of(Config.EMPTY));

  private final List<ReversibleChange> changes = new ArrayList<>();

  @Test
  void undoingASecondSpellingLeavesTheFirst() {
    change("/neighbor[ip=::A]/note=first", "/neighbor[ip=::A]/weight=1");
    change("/neighbor[ip=::a]/weight=2");

    assertThat(respelled().get(0).inverse())
        .filteredOn(Operation::reachesDevice)
        .map(operation -> operation.verb() + " " + operation.path())
        .containsExactly("UPDATE /neighbor[ip=::a]/weight");
  }

  @Test
  void deletingOneSpellingLeavesTheOther() {
    change("/neighbor[ip=::A]/note=first");
    change("/neighbor[ip=::a]/weight=2");
    change("delete /neighbor[ip=::A]");

    assertThat(respelled().get(0).operations())
        .filteredOn(Operation::reachesDevice)
        .map(operation -> operation.verb() + " " + operation.path())
        .containsExactly("DELETE /neighbor[ip=::a]/note");
  }

  @Test
  void eachRandomChangeLeadsFromOneRespelledConfigurationToTheNextAndBack() {
    Random random = new Random(1);
    for (int i = 0; i < 1500; i++) {
      change(random.ints(1 + random.nextInt(3)).mapToObj(n -> edit(random)).toArray(String[]::new));
    }

    List<ReversibleChange> respelled = respelled();
    for (int i = 0; i < changes.size(); i++) {
      Config after = CanonicalSpelling.of(schema, configs.get(i));
      Config before = CanonicalSpelling.of(schema, configs.get(i + 1));
      assertThat(before.apply(respelled.get(i).operations()).root())
          .as("%s", changes.get(i))
          .isEqualTo(after.root());
      assertThat(after.apply(respelled.get(i).inverse()).root())
          .as("%s", changes.get(i))
          .isEqualTo(before.root());
    }
  }

  private static String edit(Random random) {
    String ip = pick(random, "::a", "::A", "0::a", "::B", "0::b", "::c");
    String neighbor = "/neighbor[ip=" + ip + "]";
    String prefix = pick(random, "10.0.0.0/8", "10.0.0.1/8", "10.0.0.2/8");
    String route = neighbor + "/route[prefix=" + prefix + "]";
    String resolver = "/resolver[ip=" + ip + "]";
    return pick(
        random,
        neighbor + "/weight=" + random.nextInt(3),
        neighbor + "/note=" + random.nextInt(3),
        route + "/prefix=" + prefix,
        resolver + "/port=" + random.nextInt(3),
        "/values/v6=" + ip,
        "delete " + pick(random, neighbor, neighbor + "/weight", route, resolver),
        "delete " + pick(random, neighbor, resolver, "/neighbor", "/resolver"));
  }

  private static String pick(Random random, String... choices) {
    return choices[random.nextInt(choices.length)];
  }

  private void change(String... edits) {
    List<Operation> parsed = Lab.unchecked(() -> Edits.parse(schema.verbatim(), List.of(edits)));
    List<Operation> operations =
        OperationReader.read(OperationWriter.write(parsed), configs.size());
    Config before = configs.get(0);
    Config after = before.apply(operations);
    configs.add(0, after);
    changes.add(
        0, new ReversibleChange(operations, Transition.between(after, before, PathSet.EMPTY)));
  }

  private List<ReversibleChange> respelled() {
    return CanonicalHistory.of(schema, configs.get(0), changes);
  }
}
