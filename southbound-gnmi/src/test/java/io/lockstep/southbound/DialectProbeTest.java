package io.lockstep.southbound;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.grpc.Server;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.netty.NettyChannelBuilder;
import io.grpc.netty.NettyServerBuilder;
import io.grpc.stub.StreamObserver;
import io.lockstep.api.gnmi.Encoding;
import io.lockstep.api.gnmi.GetRequest;
import io.lockstep.api.gnmi.GetResponse;
import io.lockstep.api.gnmi.Path;
import io.lockstep.api.gnmi.gNMIGrpc;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.simulator.Fleet;
import io.lockstep.simulator.Personality;
import io.lockstep.southbound.probe.DialectProbe;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class DialectProbeTest extends SessionFixture {
  private static final String PORT = "update /ports/port[name=e1] = {'mtu':9000,'description':'a'}";

  private final List<Runnable> closers = new ArrayList<>();

  @AfterEach
  void closeProxies() {
    closers.forEach(Runnable::run);
  }

  @ParameterizedTest
  @EnumSource
  void anEmptyDeviceCanBeWrittenAndReadWithTheSettingsFound(Personality personality)
      throws IOException {
    start(Fleet.of(1).personality(personality));
    DialectProbe.Result found = probe(target(""));

    assertThat(found.sawConfiguration()).isFalse();
    assertThat(device.sets()).isEmpty();
    open(target("").putAllDialectSettings(found.settings()));
    change(PORT, "replace /system/timers = {'hold':99}");
    assertSame(read());
  }

  @ParameterizedTest
  @EnumSource
  void aConfiguredDeviceCanToo(Personality personality) throws IOException {
    start(Fleet.of(1).personality(personality));
    open(target(personality == Personality.LENIENT ? "generic" : personality.toString()));
    change(PORT);
    DialectProbe.Result found = probe(target(""));

    assertThat(found.sawConfiguration()).isTrue();
    assertThat(device.sets()).hasSize(1);
    open(target("").putAllDialectSettings(found.settings()));
    assertThat(shown(read("/ports/port[name=e1]/mtu"), "/ports/port[name=e1]/mtu"))
        .isEqualTo("9000");
    change("replace /ports/port[name=e2] = {'mtu':100}");
    assertSame(read());
  }

  @Test
  void aDeviceThatMatchesNoModuleNamesGetsScalars() throws IOException {
    assertThat(settingsBehind(DialectProbeTest::likeYgot))
        .isEqualTo(Map.of("get-type", "all", "module-prefixes", "off", "values", "scalar"));
  }

  @Test
  void aDeviceMayWantTheModuleAsTheOrigin() throws IOException {
    assertThat(
            settingsBehind(
                get -> {
                  refuseUnless(get.getPath(0).getOrigin().equals("lab"), Status.INTERNAL);
                  return get;
                }))
        .isEqualTo(
            Map.of("get-root", "top-level", "origin", "module", "values", "json-ietf-leaves"));
  }

  @Test
  void aDeviceMayOfferOnlyPlainJsonAndWantATarget() throws IOException {
    assertThat(
            settingsBehind(
                get -> {
                  refuseUnless(
                      get.getEncoding() == Encoding.JSON,
                      Status.UNIMPLEMENTED.withDescription("unsupported encoding"));
                  refuseUnless(
                      get.getPrefix().getTarget().equals("t"),
                      Status.INVALID_ARGUMENT.withDescription("missing target"));
                  return get;
                }))
        .isEqualTo(Map.of("get-encoding", "json", "prefix-target", "t", "values", "json"));
  }

  @Test
  void theOperatorsOwnSettingsAreKept() throws IOException {
    start(Fleet.of(1));
    assertThat(probe(target("", "values=scalar", "get-root=top-level")).settings())
        .containsEntry("values", "scalar")
        .containsEntry("get-root", "top-level");
  }

  @Test
  void aDeviceThatShowsNothingOfTheModelHasNoDialect() throws IOException {
    start(Fleet.of(1));
    device.failReads(Status.Code.INTERNAL);
    assertThatThrownBy(() -> probe(target("")))
        .hasMessageContainingAll("its dialect cannot be found", "INTERNAL");
  }

  @Test
  void theScalarPresetReadsADeviceThatRefusesProto() throws IOException {
    start(Fleet.of(1));
    open(target("generic"));
    change(PORT);
    open(
        target("scalar")
            .setAddress(
                proxy(
                    get -> {
                      refuseUnless(get.getEncoding() != Encoding.PROTO, Status.UNIMPLEMENTED);
                      return get;
                    })));
    assertSame(read());
  }

  @Test
  void aDialectThatCannotReadSuggestsAuto() throws IOException {
    start(Fleet.of(1).personality(Personality.SONIC));
    open(target("generic"));
    assertThatThrownBy(this::read).hasMessageContainingAll("type ALL", "--dialect auto");
  }

  private static GetRequest likeYgot(GetRequest get) {
    refuseUnless(get.getType() == GetRequest.DataType.ALL, Status.UNIMPLEMENTED);
    for (Path path : get.getPathList()) {
      path.getElemList()
          .forEach(each -> refuseUnless(!each.getName().contains(":"), Status.NOT_FOUND));
    }
    return get;
  }

  private static void refuseUnless(boolean acceptable, Status refusal) {
    if (!acceptable) {
      throw refusal.asRuntimeException();
    }
  }

  private DialectProbe.Result probe(TargetSpec.Builder target) {
    TargetSpec spec = target.build();
    return connector.probe(spec, probing -> DialectProbe.run(probing, spec, schema)).join();
  }

  /** What a probe finds through a proxy, without the timeouts that the fixture sets. */
  private Map<String, String> settingsBehind(UnaryOperator<GetRequest> rules) throws IOException {
    start(Fleet.of(1));
    open(target("generic"));
    change(PORT);
    return probe(target("").clearDialectSettings().setAddress(proxy(rules))).settings();
  }

  /** A server that has only Get, and passes to the device those that the rules let through. */
  private String proxy(UnaryOperator<GetRequest> rules) throws IOException {
    var channel = NettyChannelBuilder.forTarget(device.address()).usePlaintext().build();
    Server server =
        NettyServerBuilder.forAddress(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))
            .addService(
                new gNMIGrpc.gNMIImplBase() {
                  @Override
                  public void get(GetRequest request, StreamObserver<GetResponse> call) {
                    try {
                      call.onNext(gNMIGrpc.newBlockingStub(channel).get(rules.apply(request)));
                      call.onCompleted();
                    } catch (StatusRuntimeException refusal) {
                      call.onError(refusal);
                    }
                  }
                })
            .build()
            .start();
    closers.add(server::shutdownNow);
    closers.add(channel::shutdownNow);
    return "127.0.0.1:" + server.getPort();
  }
}
