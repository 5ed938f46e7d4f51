package io.lockstep.southbound;

import static org.assertj.core.api.Assertions.assertThat;

import io.lockstep.api.gnmi.GetRequest;
import io.lockstep.model.SampleSwitchConfig;
import io.lockstep.model.change.Config;
import io.lockstep.model.change.PathSet;
import io.lockstep.model.change.Transition;
import io.lockstep.model.drift.Drift;
import io.lockstep.model.gnmi.GnmiText;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.validate.Validator;
import io.lockstep.model.yang.ModelFiles;
import io.lockstep.model.yang.YangCompiler;
import io.lockstep.simulator.Fleet;
import io.lockstep.simulator.FleetOptions;
import io.lockstep.simulator.Personality;
import io.lockstep.southbound.WriteOutcome.Kind;
import java.util.List;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Needs the folder of OpenConfig's models in the system property {@code openconfig.models}. */
class OpenConfigTest extends SessionFixture {
  private static Schema openConfig;

  @BeforeAll
  static void compile() throws Exception {
    String folder = System.getProperty("openconfig.models", "");
    Assumptions.assumeFalse(folder.isEmpty(), "openconfig.models is not set");
    openConfig = YangCompiler.compile(ModelFiles.read(java.nio.file.Path.of(folder), List.of()));
  }

  private void connect(String dialect, FleetOptions.Defaults defaults) throws Exception {
    schema = openConfig;
    start(Fleet.of(1).personality(Personality.named(dialect)).defaults(defaults));
    open(target(dialect));
  }

  @ParameterizedTest
  @ValueSource(strings = {"generic", "scalar", "iosxr", "sonic"})
  void aSwitchGoesThereAndBackAndRollsBackToNothing(String dialect) throws Exception {
    connect(dialect, FleetOptions.Defaults.EXPLICIT);
    change("update / = " + SampleSwitchConfig.json(Integer.getInteger("ports", 48)));
    assertSame(read());

    assertThat(send(write("delete /routing-policy")).reason()).contains("import-policy");
    change(Transition.between(intent, Config.EMPTY, PathSet.EMPTY));
    assertThat(device.json()).isEqualTo("{}");
  }

  @Test
  void aDeviceThatReportsEveryDefaultAndItsStateHasNoDrift() throws Exception {
    connect("generic", FleetOptions.Defaults.REPORT_ALL);
    open(target("generic", "get-type=all"));
    change("update / = " + SampleSwitchConfig.json(2));

    assertThat(Drift.compare(schema, intent, read())).isEmpty();
    GetRequest state =
        GnmiText.get("/interfaces/interface[name=Ethernet1/0]/state/oper-status").build();
    assertThat(GnmiText.lines(session.get(state).join()))
        .singleElement()
        .asString()
        .endsWith("'UP'");
  }

  @Test
  void eosWantsANewEntrysKeyUnderConfig() throws Exception {
    connect("eos", FleetOptions.Defaults.EXPLICIT);
    DeviceWrite bare = write("update /interfaces/interface[name=e]/config/type = 'ethernetCsmacd'");

    assertThat(send(bare).kind()).isEqualTo(Kind.REFUSED);
    change(new Validator(schema).expand(intent.root(), bare.operations()));
    assertThat(device.value("/interfaces/interface[name=e]/config/name")).contains("e");
  }
}
