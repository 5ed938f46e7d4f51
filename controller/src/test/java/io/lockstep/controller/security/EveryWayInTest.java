package io.lockstep.controller.security;

import static org.assertj.core.api.Assertions.assertThat;

import io.grpc.CallOptions;
import io.grpc.ClientCall;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Server;
import io.grpc.ServerServiceDefinition;
import io.grpc.Status;
import io.grpc.netty.NettyServerBuilder;
import io.grpc.stub.ServerCalls;
import io.lockstep.api.gnmi.gNMIGrpc;
import io.lockstep.api.log.PeerServiceGrpc;
import io.lockstep.api.log.ProgressRequest;
import io.lockstep.controller.Api;
import io.lockstep.controller.LocalCluster;
import io.lockstep.controller.gate.CallGate;
import io.lockstep.controller.gate.Capacity;
import io.lockstep.controller.security.authorization.AccessRule;
import io.lockstep.controller.security.authorization.Grant;
import io.lockstep.controller.security.authorization.Role;
import io.lockstep.controller.security.authorization.RpcRules;
import io.lockstep.controller.security.tls.KeyAndChain;
import io.lockstep.controller.share.FairExecutor;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** Walks all that a running node serves, so that nothing can be added without a rule. */
class EveryWayInTest extends SecuredNode {
  /** Each user, with the rules that they meet. */
  private static final Map<String, Set<AccessRule>> USERS =
      Map.of(
          "nothing", EnumSet.of(AccessRule.OPEN),
          "someReader", EnumSet.of(AccessRule.OPEN, AccessRule.READER),
          "reader", EnumSet.of(AccessRule.OPEN, AccessRule.READER, AccessRule.FLEET_READER),
          "writer",
              EnumSet.of(
                  AccessRule.OPEN, AccessRule.READER, AccessRule.FLEET_READER, AccessRule.WRITER),
          "someAdmin",
              EnumSet.of(AccessRule.OPEN, AccessRule.READER, AccessRule.WRITER, AccessRule.ADMIN),
          "root", EnumSet.complementOf(EnumSet.of(AccessRule.NODE)));

  @Override
  protected void prepare(SecurityOptions options) {
    keys.add("nothing");
    keys.add("someReader", TestCredentials.on(Role.READER, "leaf*"));
    keys.add("reader", Grant.everywhere(Role.READER));
    keys.add("writer", Grant.everywhere(Role.WRITER));
    keys.add("someAdmin", TestCredentials.on(Role.ADMIN, "leaf*"));
  }

  @Test
  void everyRpcHasARuleAndOnlyHealthIsOpen() {
    List<String> names =
        node().methods().stream().map(MethodDescriptor::getFullMethodName).toList();

    assertThat(names)
        .contains("gnmi.gNMI/Set", "lockstep.v1.ClusterService/Backup")
        .allSatisfy(name -> assertThat(RpcRules.of(name)).as(name).isPresent());
    assertThat(names)
        .filteredOn(name -> RpcRules.of(name).orElseThrow() == AccessRule.OPEN)
        .allMatch(name -> name.startsWith("grpc.health."));
  }

  @Test
  void everyRpcKeepsToItsRule() {
    for (MethodDescriptor<?, ?> method : node().methods()) {
      AccessRule rule = RpcRules.of(method.getFullMethodName()).orElseThrow();
      if (rule != AccessRule.OPEN) {
        assertThat(knock(stranger, method))
            .as(method.getFullMethodName())
            .isEqualTo(
                rule == AccessRule.NODE
                    ? Status.Code.PERMISSION_DENIED
                    : Status.Code.UNAUTHENTICATED);
      }
      USERS.forEach(
          (user, met) ->
              assertThat(knock(as(user), method) != Status.Code.PERMISSION_DENIED)
                  .as("%s gets into %s", user, method.getFullMethodName())
                  .isEqualTo(met.contains(rule)));
    }
  }

  @Test
  void anRpcWithNoRuleIsRefusedEvenWithoutAuthentication() throws Exception {
    var method =
        gNMIGrpc.getGetMethod().toBuilder().setFullMethodName("test.Forgotten/Get").build();
    var service =
        ServerServiceDefinition.builder("test.Forgotten")
            .addMethod(method, ServerCalls.asyncUnaryCall((request, out) -> out.onCompleted()))
            .build();
    var builder =
        NettyServerBuilder.forAddress(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
    try (Security none = new Security(new SecurityOptions(), Thread::new)) {
      new CallGate(none, Capacity.DEFAULT, new FairExecutor(Runnable::run), (user, key) -> false)
          .guard(builder, List.of(service));
      Server server = builder.build().start();
      try (Api api = Api.at("127.0.0.1:" + server.getPort())) {
        assertThat(knock(api, method)).isEqualTo(Status.Code.PERMISSION_DENIED);
      } finally {
        server.shutdownNow();
      }
    }
  }

  @Test
  void aClientsCertificateNeverPassesAsANodes() throws Exception {
    KeyAndChain admin = keys.authority.client("root", TestCredentials.DAY);
    KeyAndChain namesake = keys.authority.client("n1", TestCredentials.DAY);
    KeyAndChain node = keys.authority.node("n2", List.of(), TestCredentials.DAY);
    String log = node().backend().node().log().members().get("n1");
    // The log has no such method, which only one who has passed its handshake can learn.
    var progress = PeerServiceGrpc.getGetProgressMethod();

    for (KeyAndChain client : Arrays.asList(admin, namesake, null)) {
      assertThat(knock(connect(client), progress)).isEqualTo(Status.Code.PERMISSION_DENIED);
      assertThat(knock(keys.connect(log, client), progress)).isEqualTo(Status.Code.UNAVAILABLE);
    }
    PeerServiceGrpc.newBlockingStub(connect(node).channel())
        .getProgress(ProgressRequest.getDefaultInstance());
    assertThat(knock(keys.connect(log, node), progress)).isEqualTo(Status.Code.UNIMPLEMENTED);
  }

  /** A call with no request: it passes the gate or not, and then fails or ends without effect. */
  private static <Q, A> Status.Code knock(Api api, MethodDescriptor<Q, A> method) {
    CompletableFuture<Status> end = new CompletableFuture<>();
    ClientCall<Q, A> call =
        api.channel().newCall(method, CallOptions.DEFAULT.withDeadlineAfter(LocalCluster.PATIENCE));
    call.start(
        new ClientCall.Listener<>() {
          @Override
          public void onClose(Status status, Metadata trailers) {
            end.complete(status);
          }
        },
        new Metadata());
    call.request(1);
    call.halfClose();
    return end.join().getCode();
  }
}
