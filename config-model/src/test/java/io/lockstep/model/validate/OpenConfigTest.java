package io.lockstep.model.validate;

import static org.assertj.core.api.Assertions.assertThat;

import io.lockstep.model.BadInput;
import io.lockstep.model.Budget;
import io.lockstep.model.Lab;
import io.lockstep.model.RequestWork;
import io.lockstep.model.SampleSwitchConfig;
import io.lockstep.model.TestModels;
import io.lockstep.model.change.Config;
import io.lockstep.model.change.PathSet;
import io.lockstep.model.input.Edits;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class OpenConfigTest {
  private static final String PORT = "/interfaces/interface[name=Ethernet1/7]";

  private Validator validator;

  @BeforeEach
  void load() {
    validator = TestModels.openConfig();
  }

  @Test
  void theSampleSwitchIsValid() {
    assertThat(TestModels.errors(validator, SampleSwitchConfig.json(48))).isEmpty();
    assertThat(validator.added(Branch.EMPTY, sample(48).root())).isEmpty();
    assertThat(validator.schema().modules()).hasSizeGreaterThan(100);
    assertThat(validator.schema().warnings())
        .anyMatch(
            line ->
                line.contains("bgp-actions/config") && line.contains("only once something is set"));
  }

  @Test
  void deletingOnlyTheRoutingPolicyIsRefused() throws BadInput {
    assertThat(added("delete /routing-policy"))
        .hasSize(48)
        .allMatch(
            line ->
                line.endsWith(
                    "/apply-policy/config/import-policy: \"from-peers\" refers to no existing"
                        + " /routing-policy/policy-definitions/policy-definition/name"));
    assertThat(added("delete /routing-policy", "delete /network-instances")).isEmpty();
  }

  @Test
  void aMustAppliesOnceItsContainerHoldsSomething() throws BadInput {
    String actions =
        "/routing-policy/policy-definitions/policy-definition[name=from-peers]/statements"
            + "/statement[name=z-first]/actions/bgp-actions/config";
    assertThat(added(actions + "/set-med=5"))
        .singleElement()
        .asString()
        .contains("set-med-action must be set");
    assertThat(added(actions + "/set-med=5", actions + "/set-med-action=SET")).isEmpty();
  }

  @Test
  void aNewEntryGetsTheCopiesOfItsKeys() throws BadInput {
    assertThat(added("/interfaces/interface[name=new]/config/type=ethernetCsmacd")).isEmpty();
    assertThat(added("/interfaces/interface[name=new]/config/mtu=1500"))
        .containsExactly("/interfaces/interface[name=new]/config/type: is mandatory, and not set");
    assertThat(added(PORT + "/config/name=other"))
        .singleElement()
        .asString()
        .contains("refers to no existing ../config/name");
  }

  @Test
  void passwordsAreSecret() throws BadInput {
    Path password =
        Edits.parse(
                validator.schema(),
                "/system/aaa/authentication/users/user[username=a]/config/password=x")
            .path();
    assertThat(validator.schema().require(password).secret()).isTrue();
  }

  @Test
  void oneLeafTakesTheSameStepsOnAnySwitch() throws BadInput {
    Config small = sample(48);
    Config large = sample(1000);
    for (String edit :
        List.of(
            PORT + "/config/mtu=1500",
            PORT
                + "/subinterfaces/subinterface[index=0]/ipv4/addresses/address[ip=10.9.9.9]/config/prefix-length=24",
            "/system/config/hostname=other")) {
      assertThat(steps(large, edit)).as(edit).isEqualTo(steps(small, edit));
    }
  }

  private long steps(Config config, String edit) throws BadInput {
    Budget budget = RequestWork.budget();
    assertThat(validator.validate(config.root(), after(config, edit), budget)).isEmpty();
    return budget.spent();
  }

  private List<String> added(String... edits) throws BadInput {
    Config config = sample(48);
    return validator.added(config.root(), after(config, edits)).stream()
        .map(Violation::toString)
        .toList();
  }

  private Branch after(Config config, String... edits) throws BadInput {
    return config
        .apply(validator.expand(config.root(), Edits.parse(validator.schema(), List.of(edits))))
        .root();
  }

  private Config sample(int ports) {
    return new Config(Lab.tree(validator.schema(), SampleSwitchConfig.json(ports)), PathSet.EMPTY);
  }
}
