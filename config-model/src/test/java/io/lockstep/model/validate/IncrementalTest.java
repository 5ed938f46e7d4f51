package io.lockstep.model.validate;

import static org.assertj.core.api.Assertions.assertThat;

import io.lockstep.model.Budget;
import io.lockstep.model.Lab;
import io.lockstep.model.RandomEdits;
import io.lockstep.model.RequestWork;
import io.lockstep.model.SampleSwitchConfig;
import io.lockstep.model.TestModels;
import io.lockstep.model.change.Config;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.PathSet;
import io.lockstep.model.json.JsonWriter;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Path;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Checking only what a change touches finds exactly what checking everything does. */
class IncrementalTest {
  private static final int SCALE = Integer.getInteger("scale", 1);

  @ParameterizedTest
  @CsvSource({"lab, 3000, 8", "kinds, 6000, 8", "openconfig, 500, 2"})
  void agreesWithAFullCheck(String model, int changes, int leastRules) {
    Validator validator = TestModels.named(model);
    RandomEdits edits = new RandomEdits(validator.schema());
    Set<Violation.Rule> broken = EnumSet.noneOf(Violation.Rule.class);
    Config config = Config.EMPTY;
    for (int i = 0; i < changes * SCALE; i++) {
      if (i % 100 == 0) {
        Branch start =
            model.equals("openconfig")
                ? Lab.tree(validator.schema(), SampleSwitchConfig.json(2))
                : edits.tree();
        config = new Config(start, PathSet.EMPTY);
      }
      Branch before = config.root();
      List<Operation> change = edits.change(before, i + 1);
      config = config.apply(i % 2 == 0 ? validator.expand(before, change) : change);

      List<Violation> expected = new ArrayList<>(validator.all(config.root()));
      expected.removeAll(validator.all(before));
      assertThat(validator.added(before, config.root()))
          .as(() -> change + " on " + JsonWriter.ietf(Path.ROOT, before))
          .isEqualTo(expected);
      expected.forEach(violation -> broken.add(violation.rule()));
    }
    assertThat(broken)
        .hasSizeGreaterThanOrEqualTo(leastRules)
        .doesNotContain(Violation.Rule.LIMIT, Violation.Rule.TYPE);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "/ports/port[name=p7]/description=x",
        "/ports/port[name=p7]/mtu=9000",
        "/ports/port[name=p7]/access=3",
        "/routing/route[prefix=r][protocol=bgp]={\"port\":\"p7\",\"unit\":0}",
        "/ports/port[name=p7]/unit[index=1]/mtu=100"
      })
  void stepsDoNotGrowWithTheConfiguration(String edit) {
    assertThat(steps(2000, edit)).isEqualTo(steps(10, edit));
  }

  private static long steps(int ports, String edit) {
    String list =
        IntStream.range(0, ports)
            .mapToObj(i -> "{'name':'p" + i + "','access':2,'unit':[{'index':0,'mtu':100}]}")
            .collect(Collectors.joining(","));
    Branch before =
        Lab.tree("{'vlans':{'vlan':[{'id':2},{'id':3}]},'ports':{'port':[" + list + "]}}");
    Budget budget = RequestWork.budget();
    Branch after = Lab.apply(new Config(before, PathSet.EMPTY), edit).root();
    assertThat(Lab.validator().validate(before, after, budget)).isEmpty();
    return budget.spent();
  }
}
