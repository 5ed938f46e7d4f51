package io.lockstep.cli.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import io.lockstep.cli.Processes;
import io.lockstep.controller.Ports;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Runs command lines that were written for several hosts on this one. Each HOST:PORT becomes a free
 * port on loopback, and each host has a file system of its own under one folder.
 */
final class LoopbackHosts implements AutoCloseable {
  private static final Pattern ADDRESS = Pattern.compile("([a-z0-9][a-z0-9.-]*):(\\d{4,5})");
  private static final Pattern FILE = Pattern.compile("/(var|etc)/.*");

  private final Path folder;
  private final Map<String, String> addresses = new HashMap<>();
  private final Processes processes;

  LoopbackHosts(Path folder) {
    this.folder = folder;
    this.processes = new Processes(folder);
  }

  String address(String host, int port) {
    return addresses.computeIfAbsent(host + ":" + port, unused -> Ports.freeAddress());
  }

  /** Where a host's file is kept here. Creates its parent folder. */
  Path file(String host, String path) throws IOException {
    Path file = folder.resolve(host + path);
    Files.createDirectories(file.getParent());
    return file;
  }

  List<String> log(String host) throws IOException {
    return Files.readAllLines(processes.log(host));
  }

  void start(String host, List<String> line) throws IOException {
    // A node does not require TLS on loopback, so its rule for other addresses is checked here.
    assertThat(line.stream().map(word -> word.replaceFirst("=.*", "")).toList())
        .satisfiesAnyOf(
            flags -> assertThat(flags).anyMatch("--insecure"::equals),
            flags ->
                assertThat(List.<String>copyOf(flags))
                    .contains("--tls-cert", "--tls-key", "--tls-ca", "--users"));
    processes.start(host, moved(host, line));
  }

  /** Rewrites a command line's addresses and files for this machine. */
  List<String> moved(String host, List<String> line) throws IOException {
    List<String> words = new ArrayList<>();
    String flag = "";
    for (String word : line) {
      words.add(
          switch (flag) {
            case "--host" -> "127.0.0.1";
            case "--base-port", "--control-port" -> "0";
            default -> moved(host, word);
          });
      flag = word;
    }
    return words;
  }

  void requireNoneCrashed() throws IOException {
    processes.requireNoneCrashed();
  }

  @Override
  public void close() {
    processes.close();
  }

  private String moved(String host, String word) throws IOException {
    Matcher path = FILE.matcher(word);
    if (path.find()) {
      return word.substring(0, path.start()) + file(host, path.group());
    }
    return ADDRESS
        .matcher(word)
        .replaceAll(
            found ->
                address(
                    found.group(1).equals("0.0.0.0") ? host : found.group(1),
                    Integer.parseInt(found.group(2))));
  }
}
