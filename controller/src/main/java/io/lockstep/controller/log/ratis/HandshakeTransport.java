package io.lockstep.controller.log.ratis;

import io.lockstep.api.log.Greeting;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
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

  HandshakeTransport(Parameters parameters) {
    this.tls = GrpcUtil.buildSslContextForClient(GrpcConfigKeys.TLS.conf(parameters));
  }

  /** Adds the greeting service to the Ratis server that is built with these parameters. */
  static void serve(Parameters parameters, UnaryOperator<Greeting> answer) {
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
        parameters, (builder, types) -> builder.addService(service));
  }

  /** Empty if nothing answers there in time. */
  CompletableFuture<Optional<Greeting>> send(String address, Greeting greeting, Duration timeout) {
    NettyChannelBuilder builder =
        NettyChannelBuilder.forTarget("dns:///" + address).proxyDetector(any -> null);
    ManagedChannel channel =
        (tls == null ? builder.usePlaintext() : builder.sslContext(tls)).build();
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
            onCompleted();
          }

          @Override
          public void onCompleted() {
            answer.complete(Optional.empty());
            channel.shutdownNow();
          }
        });
    return answer;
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
