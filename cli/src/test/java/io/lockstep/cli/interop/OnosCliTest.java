package io.lockstep.cli.interop;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

@EnabledIfSystemProperty(named = "interop.servers", matches = ".+", disabledReason = "no -Pinterop")
class OnosCliTest extends ClientFixture {
  @Override
  String program() {
    return "onos";
  }

  private String onos(String words) throws Exception {
    List<String> command = new ArrayList<>(List.of(("onos config " + words).split(" ", -1)));
    return ok(
        command,
        "--service-address",
        address,
        "--tls-cert-path",
        "admin.pem",
        "--tls-key-path",
        "admin.key");
  }

  @Test
  void listsAndRollsBack() throws Exception {
    int index =
        shell.json("set --target leaf --update /system/hostname=one").get("index").intValue();

    assertThat(onos("get plugins")).contains("demo");
    assertThat(onos("get configurations")).contains("leaf", "SYNCHRONIZED");
    assertThat(onos("get transactions")).contains("APPLIED", "admin");

    onos("rollback " + index);
    assertThat(device.value("/system/hostname")).isEmpty();
  }
}
