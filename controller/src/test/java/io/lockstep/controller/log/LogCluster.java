package io.lockstep.controller.log;

import static io.lockstep.controller.LocalCluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.protobuf.ByteString;
import io.lockstep.controller.LocalCluster;
import io.lockstep.controller.Ports;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;

/** One engine's logs on loopback, each feeding a {@link RecordingStateMachine}. */
public final class LogCluster implements AutoCloseable {
  public static final int SNAPSHOT_EVERY = 8;

  private static final Duration ELECTION_TIMEOUT = Duration.ofMillis(400);

  private final LogEngine engine;
  private final Path folder;
  private final SortedMap<String, String> founders = new TreeMap<>();
  private final Map<String, String> joiners = new HashMap<>();
  private final Map<String, ReplicatedLog> running = new TreeMap<>();
  private final Map<String, RecordingStateMachine> machines = new HashMap<>();
  private final List<Throwable> failures = new CopyOnWriteArrayList<>();
  private int paddingBytes = 300_000;

  public LogCluster(LogEngine engine, Path folder, int nodes) {
    this.engine = engine;
    this.folder = folder;
    IntStream.rangeClosed(1, nodes).forEach(n -> founders.put("n" + n, Ports.freeAddress()));
  }

  /** Sets the least size of a snapshot, for the nodes that start from now on. */
  public LogCluster padding(int bytes) {
    paddingBytes = bytes;
    return this;
  }

  public LogCluster startAll() throws IOException {
    for (String id : founders.keySet()) {
      if (!running.containsKey(id)) {
        start(id, "");
      }
    }
    return this;
  }

  /** Starts a node that waits to be added, and returns the members that it would make. */
  public SortedMap<String, String> join(String id) throws IOException {
    joiners.put(id, Ports.freeAddress());
    start(id, "");
    SortedMap<String, String> members = log(leader()).members();
    members.put(id, joiners.get(id));
    return members;
  }

  /** Retries until the change is made, since a busy machine may cost the leader its majority. */
  public void changeMembers(SortedMap<String, String> members) {
    await()
        .atMost(LocalCluster.PATIENCE)
        .pollDelay(Duration.ZERO)
        .ignoreException(CompletionException.class)
        .untilAsserted(() -> log(leader()).changeMembers(members).join());
  }

  public void start(String id, String origin) throws IOException {
    var settings =
        new LogEngine.Settings(
            folder(id),
            id,
            joiners.getOrDefault(id, founders.get(id)),
            joiners.containsKey(id) ? new TreeMap<>() : founders,
            origin,
            ELECTION_TIMEOUT,
            SNAPSHOT_EVERY,
            null);
    machines.put(id, new RecordingStateMachine(paddingBytes));
    running.put(id, engine.open(settings, machines.get(id), failures::add));
  }

  public void stop(String id) {
    running.remove(id).close();
  }

  public Path folder(String id) {
    return folder.resolve(id);
  }

  public ReplicatedLog log(String id) {
    return running.get(id);
  }

  public RecordingStateMachine machine(String id) {
    return machines.get(id);
  }

  public List<Throwable> failures() {
    return failures;
  }

  /** Waits until there is a leader, and returns its ID. */
  public String leader() {
    return await()
        .atMost(LocalCluster.PATIENCE)
        .pollInterval(Duration.ofMillis(5))
        .until(
            () -> running.keySet().stream().filter(id -> log(id).leadingTerm() != 0).findAny(),
            Optional::isPresent)
        .orElseThrow();
  }

  public List<String> others(String id) {
    return running.keySet().stream().filter(other -> !other.equals(id)).toList();
  }

  /** Retries until the append is acknowledged, so the word may be in the log more than once. */
  public void append(String word, int bytes) {
    ByteString padded =
        ByteString.copyFromUtf8(word + " ".repeat(Math.max(0, bytes - word.length())));
    await()
        .atMost(LocalCluster.PATIENCE)
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(5))
        .ignoreException(CompletionException.class)
        .untilAsserted(
            () -> {
              String leader = leader();
              log(leader).append(padded).join();
              if (!machine(leader).words().contains(word)) {
                throw new IllegalStateException(word + " was acknowledged before it was replayed");
              }
            });
  }

  /** Appends numbered words, and returns them. */
  public List<String> append(String prefix, int count, int bytes) {
    List<String> words = IntStream.range(0, count).mapToObj(n -> prefix + n).toList();
    words.forEach(word -> append(word, bytes));
    return words;
  }

  /** Waits until all running nodes have replayed the same words: these, ignoring repeats. */
  public void awaitAll(List<String> words) {
    eventually(
        () -> {
          List<String> leaders = machine(leader()).words();
          assertThat(leaders.stream().distinct()).containsExactlyElementsOf(words);
          running.keySet().forEach(id -> assertThat(machine(id).words()).as(id).isEqualTo(leaders));
        });
    assertThat(failures).isEmpty();
  }

  @Override
  public void close() {
    List.copyOf(running.keySet()).forEach(this::stop);
  }
}
