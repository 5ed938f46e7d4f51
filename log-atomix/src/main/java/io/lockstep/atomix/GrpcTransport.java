package io.lockstep.atomix;

import static java.util.Objects.requireNonNull;

import com.google.common.io.ByteArrayDataInput;
import com.google.common.io.ByteArrayDataOutput;
import com.google.common.io.ByteStreams;
import com.google.common.net.HostAndPort;
import io.atomix.cluster.MemberId;
import io.atomix.protocols.raft.protocol.RaftRequest;
import io.atomix.protocols.raft.protocol.RaftResponse;
import io.atomix.protocols.raft.protocol.RaftServerProtocol;
import io.grpc.CallOptions;
import io.grpc.ChannelCredentials;
import io.grpc.ConnectivityState;
import io.grpc.InsecureChannelCredentials;
import io.grpc.InsecureServerCredentials;
import io.grpc.ManagedChannel;
import io.grpc.MethodDescriptor;
import io.grpc.Server;
import io.grpc.ServerCredentials;
import io.grpc.ServerServiceDefinition;
import io.grpc.Status;
import io.grpc.TlsChannelCredentials;
import io.grpc.TlsServerCredentials;
import io.grpc.netty.NettyChannelBuilder;
import io.grpc.netty.NettyServerBuilder;
import io.grpc.stub.ClientCalls;
import io.grpc.stub.ServerCalls;
import io.grpc.stub.StreamObserver;
import io.lockstep.controller.log.LogEngine;
import io.lockstep.controller.log.ReplicatedLog;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.lang.reflect.Proxy;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Carries Atomix's calls over gRPC, with the node's own TLS. Thread-safe. */
final class GrpcTransport implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(GrpcTransport.class);

  /** Atomix ends a batch with the entry that takes it over 32 KiB. */
  private static final int MAX_MESSAGE_BYTES = 2 * ReplicatedLog.MAX_APPEND_BYTES;

  private static final int ELECTION_TIMEOUTS_PER_CALL = 5;
  private static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(10);
  private static final String SERVICE = "lockstep.log.Atomix";
  private static final MethodDescriptor<byte[], byte[]> CALL =
      MethodDescriptor.newBuilder(new Bytes(), new Bytes())
          .setType(MethodDescriptor.MethodType.UNARY)
          .setFullMethodName(SERVICE + "/Call")
          .build();

  interface Handler {
    CompletableFuture<? extends RaftResponse> handle(RaftRequest request);
  }

  private final FixedMembership membership;
  private final LogEngine.Settings settings;
  private final Map<String, ManagedChannel> channels = new HashMap<>();
  private final AtomicBoolean warned = new AtomicBoolean();
  private volatile @Nullable Server server;

  GrpcTransport(FixedMembership membership, LogEngine.Settings settings) {
    this.membership = membership;
    this.settings = settings;
    membership
        .members()
        .forEach((id, address) -> channels.put(id, channel(address, settings.tls())));
  }

  /**
   * Implements Atomix's protocol with a proxy. Of its fifty methods only those that send are
   * needed, and they all take a member and a request.
   */
  RaftServerProtocol asProtocol() {
    return (RaftServerProtocol)
        Proxy.newProxyInstance(
            RaftServerProtocol.class.getClassLoader(),
            new Class<?>[] {RaftServerProtocol.class},
            (proxy, method, arguments) ->
                method.getReturnType() == CompletableFuture.class
                    ? send(((MemberId) arguments[0]).id(), (RaftRequest) arguments[1])
                    : null);
  }

  void listen(Handler handler) throws IOException {
    LogEngine.Tls tls = settings.tls();
    ServerCredentials credentials =
        tls == null
            ? InsecureServerCredentials.create()
            : TlsServerCredentials.newBuilder()
                .keyManager(tls.keys())
                .trustManager(tls.trust())
                .clientAuth(TlsServerCredentials.ClientAuth.REQUIRE)
                .build();
    HostAndPort at = HostAndPort.fromString(settings.address());
    server =
        NettyServerBuilder.forAddress(
                new InetSocketAddress(at.getHost(), at.getPort()), credentials)
            // So that appends reach Raft's thread in the order in which they were sent.
            .directExecutor()
            .maxInboundMessageSize(MAX_MESSAGE_BYTES)
            .addService(
                ServerServiceDefinition.builder(SERVICE)
                    .addMethod(
                        CALL,
                        ServerCalls.asyncUnaryCall((call, out) -> receive(handler, call, out)))
                    .build())
            .build()
            .start();
  }

  CompletableFuture<RaftResponse> send(String node, RaftRequest request) {
    ByteArrayDataOutput call = ByteStreams.newDataOutput();
    call.writeUTF(membership.founding());
    call.writeUTF(membership.self());
    call.writeUTF(node);
    byte[] body = KryoCodec.KRYO.serialize(request);
    call.writeInt(body.length);
    call.write(body);
    ManagedChannel channel = requireNonNull(channels.get(node));
    Duration timeout = settings.electionTimeout().multipliedBy(ELECTION_TIMEOUTS_PER_CALL);
    CompletableFuture<byte[]> answer = new CompletableFuture<>();
    ClientCalls.asyncUnaryCall(
        channel.newCall(CALL, CallOptions.DEFAULT.withDeadlineAfter(timeout)),
        call.toByteArray(),
        new StreamObserver<>() {
          @Override
          public void onNext(byte[] bytes) {
            answer.complete(bytes);
          }

          @Override
          public void onError(Throwable failure) {
            // Raft paces its own retries, and gRPC's backoff would grow to two minutes.
            channel.resetConnectBackoff();
            answer.completeExceptionally(failure);
          }

          @Override
          public void onCompleted() {}
        });
    return answer.thenApply(bytes -> KryoCodec.KRYO.<RaftResponse>deserialize(bytes));
  }

  @Override
  public void close() {
    channels.values().forEach(ManagedChannel::shutdownNow);
    Server running = server;
    try {
      if (running != null) {
        running.shutdownNow().awaitTermination(CLOSE_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void receive(Handler handler, byte[] call, StreamObserver<byte[]> out) {
    ByteArrayDataInput in = ByteStreams.newDataInput(call);
    boolean sameFounding = in.readUTF().equals(membership.founding());
    ManagedChannel back = channels.get(in.readUTF());
    if (!sameFounding || back == null || !in.readUTF().equals(membership.self())) {
      if (!warned.getAndSet(true)) {
        LOG.warn(
            "Ignoring a node that was given other --peers or another backup; all of a cluster's nodes need the same");
      }
      out.onError(Status.FAILED_PRECONDITION.withDescription("not of this cluster").asException());
      return;
    }
    if (back.getState(false) == ConnectivityState.TRANSIENT_FAILURE) {
      back.resetConnectBackoff();
    }
    byte[] body = new byte[Math.min(in.readInt(), call.length)];
    in.readFully(body);
    handler
        .handle(KryoCodec.KRYO.deserialize(body))
        .thenApply(KryoCodec.KRYO::serialize)
        .whenComplete(
            (answer, failure) -> {
              if (failure == null) {
                out.onNext(answer);
                out.onCompleted();
              } else {
                out.onError(Status.UNAVAILABLE.withDescription(failure.getMessage()).asException());
              }
            });
  }

  private static ManagedChannel channel(String address, LogEngine.@Nullable Tls tls) {
    ChannelCredentials credentials =
        tls == null
            ? InsecureChannelCredentials.create()
            : TlsChannelCredentials.newBuilder()
                .keyManager(tls.keys())
                .trustManager(tls.trust())
                .build();
    HostAndPort to = HostAndPort.fromString(address);
    return NettyChannelBuilder.forAddress(to.getHost(), to.getPort(), credentials)
        .proxyDetector(target -> null)
        .disableRetry()
        .directExecutor()
        .build();
  }

  private static final class Bytes implements MethodDescriptor.Marshaller<byte[]> {
    @Override
    public InputStream stream(byte[] bytes) {
      return new ByteArrayInputStream(bytes);
    }

    @Override
    public byte[] parse(InputStream in) {
      try {
        return in.readAllBytes();
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }
}
