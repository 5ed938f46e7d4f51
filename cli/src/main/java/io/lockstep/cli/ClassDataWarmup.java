package io.lockstep.cli;

import io.grpc.MethodDescriptor;
import io.grpc.Server;
import io.grpc.ServerServiceDefinition;
import io.grpc.ServiceDescriptor;
import io.grpc.netty.NettyServerBuilder;
import io.grpc.stub.ServerCalls;
import io.lockstep.api.v1.ClusterServiceGrpc;
import io.lockstep.api.v1.ConfigurationServiceGrpc;
import io.lockstep.api.v1.EventServiceGrpc;
import io.lockstep.api.v1.IntentServiceGrpc;
import io.lockstep.api.v1.ModelServiceGrpc;
import io.lockstep.api.v1.TargetServiceGrpc;
import io.lockstep.api.v1.TransactionServiceGrpc;
import io.lockstep.cli.terminal.ExitCode;
import io.lockstep.cli.terminal.Terminal;
import java.io.IOException;
import java.io.InputStream;
import java.io.Writer;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Runs the common commands against a server that answers every call with an empty message.
 * bin/lockstep has the JVM archive the classes that this run loads, which halves a command's
 * startup time.
 */
public final class ClassDataWarmup {
  private static final List<String> COMMANDS =
      List.of(
          "--help",
          "cluster status",
          "target list",
          "target show a",
          "target update a --label b=c",
          "model list",
          "set --target a --update /b=c --wait committed",
          "set --target a --update /b=c --dry-run",
          "set --target a --update /b=c",
          "apply FILE --target a",
          "intent apply INTENT",
          "intent list",
          "get --target a",
          "tx show 1",
          "tx list",
          "rollback 1",
          "drift",
          "events");

  private ClassDataWarmup() {}

  public static void main(String[] args) throws IOException {
    Logging.setUp("", Terminal.system());
    Server server = emptyAnswers().start();
    Path change = Files.createTempFile("lockstep", ".yaml");
    Path intent = Files.createTempFile("lockstep", ".yaml");
    try {
      Files.writeString(intent, "intent: a\ntargets: a\nconfig:\n  /b[c=${1 + 1}]: ${vars.d}\n");
      Files.writeString(change, "updates:\n  - path: /b\n    value: [c]\n");
      for (String format : List.of("text", "json")) {
        Map<String, String> environment =
            Map.of("LOCKSTEP_ADDRESS", "127.0.0.1:" + server.getPort(), "LOCKSTEP_FORMAT", format);
        Terminal silent =
            new Terminal(Writer.nullWriter(), Writer.nullWriter(), environment, false);
        for (String command : COMMANDS) {
          Lockstep.run(
              silent,
              Stream.of(command.split(" ", -1))
                  .map(word -> word.replace("FILE", change.toString()))
                  .map(word -> word.equals("INTENT") ? intent.toString() : word)
                  .toArray(String[]::new));
        }
      }
    } finally {
      Files.delete(change);
      Files.delete(intent);
      server.shutdownNow();
    }
    System.exit(ExitCode.DONE.code());
  }

  private static Server emptyAnswers() {
    NettyServerBuilder server =
        NettyServerBuilder.forAddress(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
    for (ServiceDescriptor service :
        List.of(
            ClusterServiceGrpc.getServiceDescriptor(),
            ConfigurationServiceGrpc.getServiceDescriptor(),
            EventServiceGrpc.getServiceDescriptor(),
            IntentServiceGrpc.getServiceDescriptor(),
            ModelServiceGrpc.getServiceDescriptor(),
            TargetServiceGrpc.getServiceDescriptor(),
            TransactionServiceGrpc.getServiceDescriptor())) {
      ServerServiceDefinition.Builder definition = ServerServiceDefinition.builder(service);
      service.getMethods().forEach(method -> addEmptyAnswer(definition, method));
      server.addService(definition.build());
    }
    return server.build();
  }

  private static <Q, A> void addEmptyAnswer(
      ServerServiceDefinition.Builder service, MethodDescriptor<Q, A> method) {
    service.addMethod(
        method,
        ServerCalls.asyncServerStreamingCall(
            (request, out) -> {
              out.onNext(method.parseResponse(InputStream.nullInputStream()));
              out.onCompleted();
            }));
  }
}
