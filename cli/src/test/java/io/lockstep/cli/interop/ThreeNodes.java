package io.lockstep.cli.interop;

import static io.lockstep.controller.LocalCluster.eventually;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.lockstep.cli.Processes;
import io.lockstep.cli.Shell;
import io.lockstep.cli.process.ChildProcess;
import io.lockstep.controller.Ports;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** A cluster of three {@code lockstep serve} processes. */
final class ThreeNodes implements AutoCloseable {
  private static final List<String> IDS = List.of("n1", "n2", "n3");

  private final Path folder;
  private final Processes processes;
  private final String peers =
      IDS.stream().map(id -> id + "=" + Ports.freeAddress()).collect(joining(","));
  private final Map<String, String> addresses = new TreeMap<>();
  private final Map<String, ChildProcess> running = new TreeMap<>();

  ThreeNodes(Path folder) throws IOException {
    this.folder = folder;
    processes = new Processes(folder);
    for (String id : IDS) {
      addresses.put(id, Ports.freeAddress());
      start(id);
    }
  }

  Shell shell() {
    return Shell.at(String.join(",", addresses.values()));
  }

  void awaitLive() {
    eventually(
        () ->
            assertThat(shell().json("cluster status").get("nodes"))
                .hasSize(IDS.size())
                .allMatch(node -> node.get("live").asBoolean()));
  }

  void start(String id) throws IOException {
    running.put(
        id,
        processes.start(
            id,
            List.of(
                "serve",
                "--data=" + folder.resolve(id),
                "--node-id=" + id,
                "--peers=" + peers,
                "--listen=" + addresses.get(id),
                "--http=127.0.0.1:0")));
  }

  void kill(String id) {
    running.remove(id).kill();
  }

  @Override
  public void close() {
    processes.close();
  }
}
