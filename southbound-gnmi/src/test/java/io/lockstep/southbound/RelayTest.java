package io.lockstep.southbound;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.grpc.ManagedChannel;
import io.grpc.Server;
import io.grpc.netty.NettyChannelBuilder;
import io.grpc.netty.NettyServerBuilder;
import io.grpc.stub.BlockingClientCall;
import io.grpc.stub.StreamObserver;
import io.lockstep.api.gnmi.Poll;
import io.lockstep.api.gnmi.SubscribeRequest;
import io.lockstep.api.gnmi.SubscribeResponse;
import io.lockstep.api.gnmi.SubscriptionList;
import io.lockstep.api.gnmi.SubscriptionList.Mode;
import io.lockstep.api.gnmi.Update;
import io.lockstep.api.gnmi.gNMIGrpc;
import io.lockstep.model.change.Config;
import io.lockstep.model.gnmi.GnmiText;
import io.lockstep.model.gnmi.get.VisibleTree;
import io.lockstep.model.gnmi.subscribe.SubscriptionServer;
import io.lockstep.simulator.Fleet;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The Subscribe engine as a controller hosts it: its own tree, and state through a session. */
class RelayTest extends SessionFixture implements SubscriptionServer.Source {
  private final ScheduledExecutorService executor = Executors.newSingleThreadScheduledExecutor();
  private final Set<Runnable> watchers = ConcurrentHashMap.newKeySet();
  private volatile Config committed = Config.EMPTY;
  private Server server;
  private ManagedChannel channel;

  @Override
  public VisibleTree snapshot(String target) {
    return new VisibleTree(schema, committed.root());
  }

  @Override
  public Runnable watch(String target, Runnable changed) {
    watchers.add(changed);
    return () -> watchers.remove(changed);
  }

  @Override
  public SubscriptionServer.Relay relay() {
    return (target, answers) -> session.subscribe(answers);
  }

  private void serve(Duration patience) throws IOException {
    start(Fleet.of(1));
    open(target("generic"));
    SubscriptionServer engine = new SubscriptionServer(executor, patience);
    var service =
        new gNMIGrpc.gNMIImplBase() {
          @Override
          public StreamObserver<SubscribeRequest> subscribe(
              StreamObserver<SubscribeResponse> call) {
            return engine.serve(RelayTest.this, call);
          }
        };
    InetSocketAddress loopback = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
    server = NettyServerBuilder.forAddress(loopback).addService(service).build().start();
    channel =
        NettyChannelBuilder.forAddress(server.getListenSockets().get(0))
            .usePlaintext()
            .flowControlWindow(64 << 10)
            .build();
  }

  @AfterEach
  void stopServer() {
    channel.shutdownNow();
    server.shutdownNow();
    executor.shutdownNow();
  }

  private void commit(String... lines) {
    committed = committed.apply(GnmiText.operations(schema, lines));
    watchers.forEach(Runnable::run);
  }

  private BlockingClientCall<SubscribeRequest, SubscribeResponse> subscribe(
      Mode mode, String... paths) throws Exception {
    SubscriptionList.Builder list = SubscriptionList.newBuilder().setMode(mode);
    list.getPrefixBuilder().setTarget("leaf1");
    List.of(paths).forEach(path -> list.addSubscriptionBuilder().setPath(GnmiText.path(path)));
    var call = gNMIGrpc.newBlockingV2Stub(channel).subscribe();
    call.write(SubscribeRequest.newBuilder().setSubscribe(list).build());
    return call;
  }

  /** The target and path of each update before the next sync response. */
  private static List<String> round(BlockingClientCall<?, SubscribeResponse> call)
      throws Exception {
    List<String> paths = new ArrayList<>();
    for (SubscribeResponse next = call.read(); next.hasUpdate(); next = call.read()) {
      for (Update update : next.getUpdate().getUpdateList()) {
        paths.add(next.getUpdate().getPrefix().getTarget() + GnmiText.text(update.getPath()));
      }
    }
    return paths;
  }

  @Test
  void aRoundWaitsForTheDevicesState() throws Exception {
    serve(SubscriptionServer.DEFAULT_READ_TIMEOUT);
    commit("update /system/hostname = 'a'");
    String[] both = {"leaf1/system/uptime", "leaf1/system/hostname"};

    var once = subscribe(Mode.ONCE, "/system/uptime", "/system/hostname");
    assertThat(round(once)).containsExactlyInAnyOrder(both);
    assertThat(once.read()).isNull();

    var polled = subscribe(Mode.POLL, "/system/uptime", "/system/hostname");
    assertThat(round(polled)).containsExactlyInAnyOrder(both);
    polled.write(SubscribeRequest.newBuilder().setPoll(Poll.getDefaultInstance()).build());
    assertThat(round(polled)).containsExactlyInAnyOrder(both);

    device.down();
    assertThatThrownBy(polled::read).hasMessageContaining("leaf1: ");
  }

  @Test
  void aSubscriberThatStopsReadingIsCutOffAndHoldsUpNobody() throws Exception {
    serve(Duration.ofMillis(100));
    for (int i = 0; i < 64; i++) {
      commit("update /ports/port[name=e" + i + "]/description = '" + "x".repeat(64 << 10) + "'");
    }
    var stalled = subscribe(Mode.STREAM, "/ports");
    stalled.read();
    var reading = subscribe(Mode.STREAM, "/system");
    assertThat(round(reading)).isEmpty();
    commit("update /system/hostname = 'a'");

    assertThat(GnmiText.lines(reading.read().getUpdate()))
        .containsExactly("/system/hostname = 'a'");
    await().forever().until(() -> watchers.size() == 1);
    assertThatThrownBy(() -> round(stalled))
        .hasMessageContainingAll("RESOURCE_EXHAUSTED", "cut off");
    reading.cancel("done", null);
    await().forever().until(watchers::isEmpty);
  }
}
