package io.lockstep.controller.log.ratis;

import io.lockstep.api.log.Greeting;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.UnaryOperator;
import org.apache.ratis.conf.Parameters;
import org.apache.ratis.grpc.GrpcConfigKeys;
import org.apache.ratis.grpc.GrpcUtil;
import org.apache.ratis.thirdparty.io.grpc.CallOptions;
import org.apache.ratis.thirdparty.io.grpc.ManagedChannel;
import org.apache.ratis.thirdparty.io.grpc.MethodDescriptor;
import org.apache.ratis.thirdparty.io.grpc.ServerServiceDefinition;
import org.apache.ratis.thirdparty.io.grpc.Status;
import org.apache.ratis.thirdparty.io.grpc.netty.NettyChannelBuilder;
import org.apache.ratis.thirdparty.io.grpc.stub.ClientCalls;
import org.apache.ratis.thirdparty.io.grpc.stub.ServerCalls;
import org.apache.ratis.thirdparty.io.grpc.stub.StreamObserver;
import org.apache.ratis.thirdparty.io.netty.handler.ssl.SslContext;
import org.jspecify.annotations.Nullable;

/**
 * Sends {@link Greeting}s over the log's own port, the only address at which nodes know each other
 * before there is a cluster. Thread-safe.
 */
final class HandshakeTransport {
  private static final String SERVICE = "lockstep.log.GreetingService";
  private static final MethodDescriptor<Greeting, Greeting> GREET =
      MethodDescriptor.newBuilder(new GreetingMarshaller(), new GreetingMarshaller())
          .setType(MethodDescriptor.MethodType.UNARY)
          .setFullMethodName(SERVICE + "/Greet")
          .build();

  private final @Nullable SslContext tls;

  /** A channel is reused only after a call that succeeded, so gRPC's backoff never delays one. */
  private final Map<String, ManagedChannel> idle = new HashMap<>();

  private boolean closed;

  HandshakeTransport(Parameters parameters) {
    this.tls = GrpcUtil.buildSslContextForClient(GrpcConfigKeys.TLS.conf(parameters));
  }

  /** Adds the greeting service and a check to the Ratis server that gets these parameters. */
  static void serve(Parameters parameters, UnaryOperator<Greeting> answer, RequestCheck check) {
    ServerServiceDefinition service =
        ServerServiceDefinition.builder(SERVICE)
            .addMethod(
                GREET,
                ServerCalls.asyncUnaryCall(
                    (greeting, out) -> {
                      out.onNext(answer.apply(greeting));
                      out.onCompleted();
                    }))
            .build();
    GrpcConfigKeys.Server.setServicesCustomizer(
        parameters, (builder, types) -> builder.addService(service).intercept(check));
  }

  /** Empty if nothing answers there in time. */
  CompletableFuture<Optional<Greeting>> send(String address, Greeting greeting, Duration timeout) {
    ManagedChannel channel = Objects.requireNonNullElseGet(takeIdle(address), () -> open(address));
    CompletableFuture<Optional<Greeting>> answer = new CompletableFuture<>();
    ClientCalls.asyncUnaryCall(
        channel.newCall(
            GREET, CallOptions.DEFAULT.withDeadlineAfter(timeout.toNanos(), TimeUnit.NANOSECONDS)),
        greeting,
        new StreamObserver<>() {
          @Override
          public void onNext(Greeting theirs) {
            answer.complete(Optional.of(theirs));
          }

          @Override
          public void onError(Throwable cause) {
            answer.complete(Optional.empty());
            channel.shutdownNow();
          }

          @Override
          public void onCompleted() {
            answer.complete(Optional.empty());
            keepIdle(address, channel);
          }
        });
    return answer;
  }

  synchronized void close() {
    closed = true;
    idle.values().forEach(ManagedChannel::shutdownNow);
  }

  private ManagedChannel open(String address) {
    NettyChannelBuilder builder =
        NettyChannelBuilder.forTarget("dns:///" + address).proxyDetector(any -> null);
    return (tls == null ? builder.usePlaintext() : builder.sslContext(tls)).build();
  }

  private synchronized @Nullable ManagedChannel takeIdle(String address) {
    return idle.remove(address);
  }

  private synchronized void keepIdle(String address, ManagedChannel channel) {
    if (closed || idle.putIfAbsent(address, channel) != null) {
      channel.shutdownNow();
    }
  }

  private static final class GreetingMarshaller implements MethodDescriptor.Marshaller<Greeting> {
    @Override
    public InputStream stream(Greeting greeting) {
      return greeting.toByteString().newInput();
    }

    @Override
    public Greeting parse(InputStream in) {
      try {
        return Greeting.parseFrom(in);
      } catch (IOException e) {
        throw Status.INVALID_ARGUMENT.withCause(e).asRuntimeException();
      }
    }
  }
}
