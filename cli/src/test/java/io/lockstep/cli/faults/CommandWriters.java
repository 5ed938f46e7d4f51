package io.lockstep.cli.faults;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.lockstep.cli.Shell;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;

/**
 * Users of the {@code lockstep} command, one for each node, who change every target of the model
 * addresses. They run no command twice, and each must end as expected.
 */
final class CommandWriters implements AutoCloseable {
  /** A device must be told to refuse this path. */
  static final String REFUSED = "/values/host";

  private final List<CompletableFuture<Void>> writers = new ArrayList<>();
  private final List<AtomicInteger> rounds = new ArrayList<>();
  private final Map<Long, String> statuses = new ConcurrentHashMap<>();
  private final Map<String, String> notes = new ConcurrentHashMap<>();
  private volatile boolean stopping;

  CommandWriters(List<String> addresses) {
    for (int i = 0; i < addresses.size(); i++) {
      List<String> order = new ArrayList<>(addresses);
      Collections.rotate(order, -i);
      Shell shell = Shell.at(String.join(",", order));
      int writer = i + 1;
      AtomicInteger done = new AtomicInteger();
      rounds.add(done);
      Runnable write =
          () -> {
            while (!stopping) {
              round(shell, writer, done.get() + 1);
              done.incrementAndGet();
            }
          };
      writers.add(CompletableFuture.runAsync(write, work -> new Thread(work).start()));
    }
  }

  /** Waits until each writer has begun and ended a round. Fails if a writer has failed. */
  void awaitRound(Nodes nodes) {
    List<Integer> before = rounds.stream().map(AtomicInteger::get).toList();
    nodes.eventually(
        () -> {
          writers.forEach(writer -> writer.getNow(null));
          assertThat(IntStream.range(0, rounds.size()))
              .allMatch(i -> rounds.get(i).get() > before.get(i) + 1);
        });
  }

  /** Lets each writer end its round. */
  void finish() {
    stopping = true;
    writers.forEach(
        writer -> writer.orTimeout(Nodes.PATIENCE.toSeconds(), TimeUnit.SECONDS).join());
  }

  /** What each transaction was answered with, by its index. */
  Map<Long, String> statuses() {
    return statuses;
  }

  /** The note that each neighbor must have, by its address in the canonical spelling. */
  Map<String, String> notes() {
    return notes;
  }

  @Override
  public void close() {
    stopping = true;
  }

  /** Leaves one more neighbor, whose key is written in a spelling that is not canonical. */
  private void round(Shell shell, int writer, int round) {
    String kept = "/neighbor[ip=2001:DB8:0:0::%X:%X]".formatted(writer, round);
    String other = "/neighbor[ip=2001:DB8:0:0::F:%X:%X]".formatted(writer, round);
    String set = "set --target * --update " + kept + "/note=";

    run(shell, 0, set + "first --update " + other + "/note=gone");
    run(shell, 0, set + round + " --delete " + other);
    long mistake = run(shell, 0, set + "mistake --update " + other + "/note=mistake");
    run(shell, 0, "rollback --selective " + mistake);
    run(shell, 1, set + "refused --update " + REFUSED + "=refused.example");
    notes.put("2001:db8::%x:%x".formatted(writer, round), Integer.toString(round));
  }

  private long run(Shell shell, int exit, String command) {
    JsonNode transaction = shell.run(command + " --format json").exits(exit).json();
    String status = transaction.path("status").asText();
    assertThat(status)
        .as("%s: %s", command, transaction)
        .isEqualTo(exit == 0 ? "APPLIED" : "ABORTED");
    long index = transaction.get("index").asLong();
    assertThat(statuses.put(index, status)).as("an earlier answer with index %d", index).isNull();
    return index;
  }
}
