package io.lockstep.cli.interop;

import static io.lockstep.controller.LocalCluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.lockstep.cli.faults.Link;
import io.lockstep.controller.Ports;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SortedMap;

/**
 * A process of a gNMI server that others wrote, started by the program in {@code .ci/interop}.
 * Lockstep reaches it through a link that can be cut, and the test reaches it directly.
 */
final class OutsideServer implements AutoCloseable {
  enum Program {
    /** Validates against OpenConfig, fills in defaults, and has no Get. */
    LEMMING,
    /** Has no model, keeps scalars, and answers a Get of the root with nothing. */
    ONOS
  }

  private static final String LINK_HOST = "127.0.1.1";

  private final Program program;
  private final Path log;
  private final int port = Ports.free();
  private final Link link = new Link();
  private Process process;
  private OutsideClient client;

  OutsideServer(Program program, Path folder, Map<String, String> configuration)
      throws IOException {
    this.program = program;
    log = folder.resolve(name() + ".log");
    link.carry(LINK_HOST, port);
    start(configuration);
  }

  /** Of the program, and of its target. */
  String name() {
    return program.name().toLowerCase(Locale.ROOT);
  }

  /** For Lockstep. */
  String address() {
    return LINK_HOST + ":" + port;
  }

  OutsideClient byHand() {
    return client;
  }

  /** Each leaf that the server holds, by its path. */
  SortedMap<String, String> configuration() {
    return switch (program) {
      case LEMMING -> client.subscribeOnce();
      case ONOS -> client.get(List.of("/interfaces", "/system"));
    };
  }

  /** The Sets with at least one operation that the process has got from anybody, refused or not. */
  List<String> writes() {
    try {
      return Files.readAllLines(log).stream().filter(l -> l.matches("Set of [1-9].*")).toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Resets Lockstep's connections, and new ones until {@link #reconnect}. */
  void disconnect() {
    link.cut(Link.Cut.RESET);
  }

  void reconnect() {
    link.heal();
  }

  /** Kills the process, and starts a new one that holds only this configuration. */
  void restart(Map<String, String> configuration) throws IOException {
    stop();
    start(configuration);
  }

  @Override
  public void close() {
    link.close();
    stop();
  }

  private void start(Map<String, String> configuration) throws IOException {
    ProcessBuilder command =
        new ProcessBuilder(System.getProperty("interop.servers"), name(), "127.0.0.1:" + port)
            .redirectErrorStream(true)
            .redirectOutput(log.toFile());
    // Lemming writes a log of its own there.
    command.environment().put("TMPDIR", log.getParent().toString());
    process = command.start();
    eventually(() -> assertThat(log).content().contains("Listening on"));
    client = new OutsideClient(port);
    if (!configuration.isEmpty()) {
      client.set(configuration);
    }
  }

  private void stop() {
    client.close();
    process.destroyForcibly().onExit().join();
  }
}
