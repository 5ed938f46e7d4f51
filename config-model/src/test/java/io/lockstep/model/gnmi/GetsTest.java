package io.lockstep.model.gnmi;

import static io.lockstep.model.gnmi.GnmiText.get;
import static io.lockstep.model.gnmi.GnmiText.path;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.grpc.Status;
import io.grpc.StatusException;
import io.lockstep.api.gnmi.Encoding;
import io.lockstep.api.gnmi.GetRequest;
import io.lockstep.api.gnmi.GetResponse;
import io.lockstep.model.BadInput;
import io.lockstep.model.Lab;
import io.lockstep.model.change.Config;
import io.lockstep.model.gnmi.get.GetResponder;
import io.lockstep.model.gnmi.get.PathSelection;
import io.lockstep.model.gnmi.get.VisibleTree;
import io.lockstep.model.tree.Node;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GetsTest {
  private static final Node.Branch TREE =
      Config.EMPTY
          .apply(
              GnmiText.operations(
                  Lab.schema(),
                  "update /system = {'hostname':'sw','power':'-0.314','dhcp-client':{}}",
                  "update /ports/port[name=e1] = {'mtu':9000,'unit':[{'index':1,'mtu':100}]}",
                  "update /ports/port[name=e2] = {'role':'uplink','lab-vendor:optics':{'channel':3}}"))
          .root();

  private static GetResponse answer(GetRequest.Builder get) throws StatusException {
    return GetResponder.answer(
        get.build(), target -> new VisibleTree(Lab.schema(), TREE), Instant.EPOCH);
  }

  private static List<String> lines(GetRequest.Builder get) throws StatusException {
    return GnmiText.lines(answer(get));
  }

  private static Status.Code code(GetRequest.Builder get) {
    return catchThrowableOfType(StatusException.class, () -> answer(get)).getStatus().getCode();
  }

  @Test
  void answersInEachEncoding() throws StatusException {
    assertThat(lines(get("/system")))
        .containsExactly(
            "/system = {'lab:dhcp-client':{},'lab:hostname':'sw','lab:power':'-0.314'}");
    assertThat(lines(get("/system").setEncoding(Encoding.JSON)))
        .containsExactly("/system = {'dhcp-client':{},'hostname':'sw','power':'-0.314'}");
    assertThat(lines(get("/system").setEncoding(Encoding.PROTO)))
        .containsExactly(
            "/system/dhcp-client = {}",
            "/system/hostname = string_val: 'sw'",
            "/system/power = double_val: -0.314");
    assertThat(code(get("/system").setEncoding(Encoding.ASCII)))
        .isEqualTo(Status.Code.UNIMPLEMENTED);
  }

  @Test
  void eachPathHasItsOwnNotificationUnderTheTarget() throws StatusException {
    GetResponse response =
        answer(get("/hostname", "/power").setPrefix(path("/system").toBuilder().setTarget("t")));

    assertThat(response.getNotificationList())
        .map(each -> each.getPrefix().getTarget() + GnmiText.lines(each))
        .containsExactly("t[/system/hostname = 'sw']", "t[/system/power = '-0.314']");
  }

  @ParameterizedTest
  @ValueSource(strings = {"/ports/port[name=*]/mtu", "/ports/port/mtu", "/ports/*/mtu", "/*/*/mtu"})
  void wildcardsFindValuesAndDefaultsInUse(String path) throws StatusException {
    assertThat(lines(get(path)))
        .containsExactly("/ports/port[name=e1]/mtu = 9000", "/ports/port[name=e2]/mtu = 1500");
  }

  @Test
  void threeDotsGoAnyDepth() throws StatusException {
    assertThat(lines(get("/ports/port[name=e1]/.../mtu")))
        .containsExactly(
            "/ports/port[name=e1]/mtu = 9000", "/ports/port[name=e1]/unit[index=1]/mtu = 100");
    assertThat(lines(get("/.../channel")))
        .containsExactly("/ports/port[name=e2]/optics/channel = 3");
    assertThat(lines(get("/system/..."))).isEqualTo(lines(get("/system")));
  }

  @Test
  void modulesAreNamedIfTheRequestNamedThem() throws StatusException {
    assertThat(lines(get("/lab:ports").setEncoding(Encoding.PROTO)))
        .contains("/lab:ports/port[name=e2]/lab-vendor:optics/channel = uint_val: 3");
  }

  @Test
  void tellsAbsentFromUnknownFromMalformed() {
    assertThat(code(get("/vlans"))).isEqualTo(Status.Code.NOT_FOUND);
    assertThat(code(get("/system", "/ports/port[name=e9]/mtu"))).isEqualTo(Status.Code.NOT_FOUND);
    assertThat(code(get("/nothing"))).isEqualTo(Status.Code.UNIMPLEMENTED);
    assertThat(code(get("/.../nothing"))).isEqualTo(Status.Code.UNIMPLEMENTED);
    assertThat(code(get("/vlans/vlan[id=x]"))).isEqualTo(Status.Code.INVALID_ARGUMENT);
  }

  @Test
  void theRootIsAlwaysThere() throws StatusException {
    VisibleTree empty = new VisibleTree(Lab.schema(), Node.Branch.EMPTY);
    assertThat(GnmiText.lines(GetResponder.answer(get().build(), target -> empty, Instant.EPOCH)))
        .containsExactly("/ = {}");
  }

  @Test
  void aFilteredLeafDoesNotPassForItsDefault() throws BadInput {
    PathSelection hold = PathSelection.of(Lab.schema(), "/system/timers/hold");

    assertThat(hold.matches(new VisibleTree(Lab.schema(), TREE))).hasSize(1);
    assertThat(hold.matches(new VisibleTree(Lab.schema(), TREE, path -> false))).isEmpty();
  }

  @Test
  void depthCountsFromThePath() throws StatusException {
    GetRequest.Builder get = get("/ports/port").setEncoding(Encoding.JSON);
    get.addExtensionBuilder().getDepthBuilder().setLevel(1);

    assertThat(lines(get))
        .containsExactly(
            "/ports/port[name=e1] = {'name':'e1','mtu':9000}",
            "/ports/port[name=e2] = {'name':'e2','role':'uplink'}");
  }

  @Test
  void useModelsLeavesOtherModulesOut() throws StatusException {
    GetRequest.Builder get = get("/ports/port[name=e2]");
    get.addUseModelsBuilder().setName("lab");

    assertThat(lines(get))
        .containsExactly("/ports/port[name=e2] = {'lab:name':'e2','lab:role':'uplink'}");
  }

  @Test
  void knowsWhatOnlyADeviceCanAnswer() throws BadInput {
    assertThat(GetResponder.wantsState(get("/system/uptime").build(), target -> Lab.schema()))
        .isTrue();
    assertThat(GetResponder.wantsState(get("/system").build(), target -> Lab.schema())).isFalse();
  }
}
