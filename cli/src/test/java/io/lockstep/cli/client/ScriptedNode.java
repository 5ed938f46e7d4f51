package io.lockstep.cli.client;

import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Server;
import io.grpc.ServerCallHandler;
import io.grpc.ServerServiceDefinition;
import io.grpc.Status;
import io.grpc.netty.NettyServerBuilder;
import io.grpc.stub.ServerCalls;
import io.grpc.stub.StreamObserver;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiConsumer;

/** A gRPC server on loopback that answers as a test tells it, and notes what it was asked. */
final class ScriptedNode implements AutoCloseable {
  final List<Metadata> headers = new CopyOnWriteArrayList<>();

  private final Server server;

  <Q, A> ScriptedNode(MethodDescriptor<Q, A> method, BiConsumer<Q, StreamObserver<A>> script)
      throws IOException {
    ServerCallHandler<Q, A> handler = ServerCalls.asyncServerStreamingCall(script::accept);
    ServerServiceDefinition service =
        ServerServiceDefinition.builder(method.getServiceName())
            .addMethod(
                method,
                (call, metadata) -> {
                  headers.add(metadata);
                  return handler.startCall(call, metadata);
                })
            .build();
    server =
        NettyServerBuilder.forAddress(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))
            .addService(service)
            .build()
            .start();
  }

  static <Q, A> ScriptedNode answering(MethodDescriptor<Q, A> method, A answer) throws IOException {
    return new ScriptedNode(
        method,
        (request, out) -> {
          out.onNext(answer);
          out.onCompleted();
        });
  }

  static <Q, A> ScriptedNode failing(MethodDescriptor<Q, A> method, Status status)
      throws IOException {
    return new ScriptedNode(method, (request, out) -> out.onError(status.asException()));
  }

  String address() {
    return "127.0.0.1:" + server.getPort();
  }

  /** This header's value in each call so far; empty if the call had none. */
  List<String> header(String name) {
    Metadata.Key<String> key = Metadata.Key.of(name, Metadata.ASCII_STRING_MARSHALLER);
    return headers.stream().map(metadata -> Objects.toString(metadata.get(key), "")).toList();
  }

  @Override
  public void close() {
    server.shutdownNow();
  }
}
