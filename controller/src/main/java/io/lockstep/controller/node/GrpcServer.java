package io.lockstep.controller.node;

import com.google.common.base.Throwables;
import io.grpc.BindableService;
import io.grpc.Metadata;
import io.grpc.Server;
import io.grpc.ServerCall;
import io.grpc.ServerCallExecutorSupplier;
import io.grpc.ServerInterceptor;
import io.grpc.ServerInterceptors;
import io.grpc.ServerServiceDefinition;
import io.grpc.health.v1.HealthCheckResponse.ServingStatus;
import io.grpc.netty.NettyServerBuilder;
import io.grpc.protobuf.services.HealthStatusManager;
import io.grpc.protobuf.services.ProtoReflectionService;
import io.grpc.protobuf.services.ProtoReflectionServiceV1;
import io.lockstep.api.log.PeerServiceGrpc;
import io.lockstep.controller.northbound.Backend;
import io.lockstep.controller.northbound.Call;
import io.lockstep.controller.peer.PeerApi;
import io.lockstep.model.Limits;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The node's gRPC server, which clients and the other nodes share. */
final class GrpcServer implements AutoCloseable {
  /** Room for what a request carries besides its values. */
  private static final int ENVELOPE_BYTES = 1 << 20;

  /** What one node may send another: a transaction as the log spells it. */
  static final int MAX_PEER_MESSAGE_BYTES = 2 * Limits.SET_BYTES + 2 * ENVELOPE_BYTES;

  private final Server server;
  private final HealthStatusManager health = new HealthStatusManager();

  @SuppressWarnings("deprecation") // Most tools still ask for reflection by its old name.
  GrpcServer(NodeOptions options, Backend backend, List<BindableService> services, PeerApi peerApi)
      throws IOException {
    InetSocketAddress address =
        new InetSocketAddress(options.listen.getHost(), options.listen.getPort());
    if (address.isUnresolved()) {
      throw new IOException("cannot listen on " + options.listen + ": the host is unknown");
    }
    NettyServerBuilder builder =
        NettyServerBuilder.forAddress(address)
            .maxInboundMessageSize(MAX_PEER_MESSAGE_BYTES)
            .permitKeepAliveTime(1, TimeUnit.SECONDS)
            .permitKeepAliveWithoutCalls(true)
            .executor(Runnable::run)
            .callExecutor(new Placement(backend.workers()))
            .addService(peerApi)
            .addService(health.getHealthService())
            .addService(ProtoReflectionService.newInstance())
            .addService(ProtoReflectionServiceV1.newInstance());
    ServerInterceptor calls = Call.interceptor(backend.node().replica());
    services.forEach(service -> builder.addService(ServerInterceptors.intercept(service, calls)));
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

  /** Takes no new call, and lets those in flight end. */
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

  /** Clients' calls go to the workers. Heartbeats must never wait behind them. */
  private record Placement(Executor workers) implements ServerCallExecutorSupplier {
    @Override
    public <Q, A> @Nullable Executor getExecutor(ServerCall<Q, A> call, Metadata headers) {
      return PeerServiceGrpc.SERVICE_NAME.equals(call.getMethodDescriptor().getServiceName())
          ? null
          : workers;
    }
  }
}
