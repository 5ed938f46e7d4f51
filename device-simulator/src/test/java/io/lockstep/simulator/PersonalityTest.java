package io.lockstep.simulator;

import static io.grpc.Status.Code.INVALID_ARGUMENT;
import static io.grpc.Status.Code.OK;
import static io.grpc.Status.Code.RESOURCE_EXHAUSTED;
import static io.grpc.Status.Code.UNIMPLEMENTED;
import static io.lockstep.model.gnmi.GnmiText.get;
import static io.lockstep.model.gnmi.GnmiText.path;
import static io.lockstep.model.gnmi.GnmiText.set;
import static org.assertj.core.api.Assertions.assertThat;

import io.grpc.Status;
import io.lockstep.api.gnmi.SetRequest;
import io.lockstep.api.gnmi.SubscriptionList;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The dialects' suite shows what each personality takes; this shows that each refuses the rest. */
class PersonalityTest extends DeviceFixture {
  private void be(Personality personality) throws IOException {
    start(Fleet.of(1).personality(personality));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          GENERIC | update /lab:system = {'hostname':'a'}             | INVALID_ARGUMENT
          SCALAR  | update /system = {'lab:hostname':'a'}             | UNIMPLEMENTED
          SCALAR  | delete /lab:system                                | INVALID_ARGUMENT
          SRLINUX | delete /lab:system                                | NOT_FOUND
          SROS    | update /lab:system = {'hostname':'a'}             | INVALID_ARGUMENT
          IOSXR   | update /lab:system = {'lab:hostname':'a'}         | INVALID_ARGUMENT
          SONIC   | update /lab:system = {'lab:hostname':'a'}         | INVALID_ARGUMENT
          SONIC   | update /lab:system/hostname = 'a'                 | INVALID_ARGUMENT
          """)
  void refusesAShape(Personality personality, String line, Status.Code code) throws IOException {
    assertThat(client.set(line)).isEqualTo(OK);
    be(personality);
    assertThat(client.set(line)).isEqualTo(code);
  }

  @Test
  void refusesOriginsAndPrefixes() throws IOException {
    SetRequest.Builder set = set("delete /system");
    set.getDeleteBuilder(0).setOrigin("lab");
    be(Personality.EOS);
    assertThat(client.set(set)).isEqualTo(INVALID_ARGUMENT);

    set.getDeleteBuilder(0).setOrigin("openconfig");
    be(Personality.GENERIC);
    assertThat(client.set(set)).isEqualTo(INVALID_ARGUMENT);
    be(Personality.IOSXR);
    assertThat(client.set(set)).isEqualTo(OK);
    assertThat(client.set(set.setPrefix(path("/")))).isEqualTo(INVALID_ARGUMENT);
  }

  @Test
  void refusesGets() throws IOException {
    be(Personality.JUNOS);
    assertThat(Client.codeOf(() -> client.get(get("/")))).isEqualTo(UNIMPLEMENTED);
    be(Personality.IOSXR);
    assertThat(Client.codeOf(() -> client.get(get("/")))).isEqualTo(INVALID_ARGUMENT);
    be(Personality.SCALAR);
    assertThat(Client.codeOf(() -> client.get(get("/")))).isEqualTo(UNIMPLEMENTED);
  }

  @Test
  void sonicRefusesARoleAndWrapsItsAnswers() throws IOException {
    be(Personality.SONIC);
    SetRequest.Builder set = set();
    set.addExtensionBuilder().getMasterArbitrationBuilder().getRoleBuilder().setId("r");
    assertThat(client.set(set)).isEqualTo(UNIMPLEMENTED);

    device.change("/system/hostname", "a");
    assertThat(client.get(get("/system/hostname")))
        .containsExactly("/system/hostname = {'lab:hostname':'a'}");
  }

  @Test
  void srosHasEightSessions() throws Exception {
    be(Personality.SROS);
    SubscriptionList.Builder list = SubscriptionList.newBuilder();
    list.addSubscriptionBuilder().setPath(path("/vlans"));
    for (int i = 0; i < 8; i++) {
      client.subscribe(list).expect("sync");
    }
    assertThat(client.set()).isEqualTo(RESOURCE_EXHAUSTED);
  }

  @Test
  void srlinuxRationsCalls() throws IOException {
    be(Personality.SRLINUX);
    int taken = 0;
    while (client.set() == OK && taken < 1_000) {
      taken++;
    }
    assertThat(taken).isBetween(60, 999);
  }
}
