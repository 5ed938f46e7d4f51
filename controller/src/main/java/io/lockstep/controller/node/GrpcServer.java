package io.lockstep.controller.node;

import com.google.common.base.Throwables;
import io.grpc.BindableService;
import io.grpc.InsecureServerCredentials;
import io.grpc.Server;
import io.grpc.ServerCredentials;
import io.grpc.ServerInterceptor;
import io.grpc.ServerInterceptors;
import io.grpc.ServerServiceDefinition;
import io.grpc.TlsServerCredentials;
import io.grpc.health.v1.HealthCheckResponse.ServingStatus;
import io.grpc.netty.NettyServerBuilder;
import io.grpc.protobuf.services.HealthStatusManager;
import io.grpc.protobuf.services.ProtoReflectionService;
import io.grpc.protobuf.services.ProtoReflectionServiceV1;
import io.lockstep.controller.gate.CallGate;
import io.lockstep.controller.northbound.Backend;
import io.lockstep.controller.northbound.call.CallContext;
import io.lockstep.controller.peer.PeerApi;
import io.lockstep.controller.security.Security;
import io.lockstep.controller.security.tls.NodeTls;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** The node's gRPC server, which clients and the other nodes share. */
final class GrpcServer implements AutoCloseable {

  private final Server server;
  private final HealthStatusManager health = new HealthStatusManager();

  @SuppressWarnings("deprecation") // Most tools still ask for reflection by its old name.
  GrpcServer(
      NodeOptions options,
      Security security,
      CallGate gate,
      Backend backend,
      List<BindableService> services,
      PeerApi peerApi)
      throws IOException {
    InetSocketAddress address =
        new InetSocketAddress(options.listen.getHost(), options.listen.getPort());
    if (address.isUnresolved()) {
      throw new IOException("cannot listen on " + options.listen + ": the host is unknown");
    }
    NettyServerBuilder builder =
        NettyServerBuilder.forAddress(
                address,
                security
                    .tls()
                    .map(GrpcServer::credentials)
                    .orElseGet(InsecureServerCredentials::create))
            .permitKeepAliveTime(1, TimeUnit.SECONDS)
            .permitKeepAliveWithoutCalls(true);
    List<ServerServiceDefinition> all = new ArrayList<>();
    Stream.of(
            peerApi,
            health.getHealthService(),
            ProtoReflectionService.newInstance(),
            ProtoReflectionServiceV1.newInstance())
        .forEach(service -> all.add(service.bindService()));
    ServerInterceptor calls = CallContext.interceptor(backend.node().replica());
    services.forEach(service -> all.add(ServerInterceptors.intercept(service, calls)));
    gate.guard(builder, all);
    setServing(false);
    try {
      server = builder.build().start();
    } catch (IOException e) {
      throw new IOException(
          "cannot listen on " + options.listen + ": " + Throwables.getRootCause(e).getMessage(), e);
    }
  }

  int port() {
    return server.getPort();
  }

  List<ServerServiceDefinition> services() {
    return server.getServices();
  }

  void setServing(boolean serving) {
    health.setStatus(
        HealthStatusManager.SERVICE_NAME_ALL_SERVICES,
        serving ? ServingStatus.SERVING : ServingStatus.NOT_SERVING);
  }

  /** Refuses new calls, and waits for the calls in flight to end. */
  void finishCalls(Duration most) throws InterruptedException {
    server.shutdown().awaitTermination(most.toMillis(), TimeUnit.MILLISECONDS);
  }

  @Override
  public void close() {
    try {
      server.shutdownNow().awaitTermination(5, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** A certificate is optional, since passwords, tokens and health checks come without one. */
  private static ServerCredentials credentials(NodeTls tls) {
    return TlsServerCredentials.newBuilder()
        .keyManager(tls.keys())
        .trustManager(tls.trustInClients())
        .clientAuth(
            tls.asksForCertificates()
                ? TlsServerCredentials.ClientAuth.OPTIONAL
                : TlsServerCredentials.ClientAuth.NONE)
        .build();
  }
}
