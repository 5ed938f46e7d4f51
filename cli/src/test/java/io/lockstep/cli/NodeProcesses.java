package io.lockstep.cli;

import static io.lockstep.controller.LocalCluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Nodes as processes of their own, which log to node1.log and on in a folder. */
final class NodeProcesses implements AutoCloseable {
  private final Path folder;
  private final List<Process> nodes = new ArrayList<>();

  NodeProcesses(Path folder) {
    this.folder = folder;
  }

  void start(String command, String... javaOptions) throws IOException {
    List<String> line = new ArrayList<>();
    line.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    line.addAll(List.of(javaOptions));
    line.addAll(List.of("-cp", System.getProperty("java.class.path"), Lockstep.class.getName()));
    line.addAll(List.of(Shell.words(command)));
    ProcessBuilder node =
        new ProcessBuilder(line)
            .redirectErrorStream(true)
            .redirectOutput(log(nodes.size() + 1).toFile());
    node.environment().put("LOCKSTEP_LOG_LEVEL", "INFO");
    nodes.add(node.start());
  }

  Path log(int number) {
    return folder.resolve("node" + number + ".log");
  }

  void awaitListening() {
    IntStream.rangeClosed(1, nodes.size())
        .forEach(
            number -> eventually(() -> assertThat(log(number)).content().contains("serves gRPC")));
  }

  @Override
  public void close() {
    nodes.forEach(node -> node.destroyForcibly().onExit().join());
  }
}
