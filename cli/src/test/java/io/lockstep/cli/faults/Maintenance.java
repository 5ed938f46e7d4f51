package io.lockstep.cli.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.lockstep.cli.Shell;
import io.lockstep.cli.process.ChildProcess;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;

/** What operators do to a running cluster: replace nodes and releases. Not thread-safe. */
final class Maintenance {
  /** This node stays on the old release until the end of the trial, so the format cannot rise. */
  private static final String LAST_TO_UPGRADE = "n3";

  /** About as long as it takes to add a node that has started. */
  private static final int ADDING_MILLIS = 1_500;

  private final Nodes nodes;
  private final Random random;
  private final List<String> removed = new ArrayList<>();
  private String oldRelease;
  private int removals;
  private int interrupted;
  private int releaseChanges;

  /**
   * @param oldRelease the class path that the nodes were started with, or empty for today's
   */
  Maintenance(Nodes nodes, String oldRelease, Random random) {
    this.nodes = nodes;
    this.oldRelease = oldRelease;
    this.random = random;
  }

  /** Whether some nodes still run the old release. */
  boolean isMixed() {
    return !oldRelease.isEmpty();
  }

  /** Restarts each node in turn. In a mixed cluster, it upgrades and downgrades them at random. */
  void roll() throws IOException {
    for (String id : Nodes.IDS) {
      boolean old = isMixed() && (id.equals(LAST_TO_UPGRADE) || random.nextInt(3) == 0);
      String release = old ? oldRelease : ChildProcess.OWN_CLASS_PATH;
      releaseChanges += release.equals(nodes.release(id)) ? 0 : 1;
      nodes.terminate(id);
      nodes.start(id, release);
      nodes.awaitWhole();
    }
  }

  void finishUpgrade() throws IOException {
    assertThat(nodes.shell().json("cluster status").path("format").asInt(1)).isEqualTo(1);
    oldRelease = "";
    roll();
    nodes.eventually(
        () -> assertThat(nodes.shell().json("cluster status").get("format").asInt()).isEqualTo(2));
  }

  /** Removes a node, live or dead, and then perhaps a second one. Their folders are deleted. */
  void remove(String first, boolean two) throws IOException {
    String id = isMixed() && first.equals(LAST_TO_UPGRADE) ? Nodes.IDS.get(0) : first;
    if (random.nextBoolean()) {
      nodes.kill(List.of(id));
    }
    removeOne(id);
    // The old release can lose its leader for good while it grows from one node to two.
    if (two && !isMixed()) {
      removeOne(Nodes.others(id).get(random.nextInt(2)));
    }
  }

  /** Adds the removed nodes again, and may kill one node during each addition. */
  void addBack(boolean mayKill) throws IOException, InterruptedException {
    for (String id : removed) {
      nodes.join(id);
    }
    while (!removed.isEmpty()) {
      String id = removed.get(0);
      nodes.awaitWaiting(id);
      String add = "cluster add %s %s".formatted(id, nodes.logAddress(id));
      CompletableFuture<Shell.Result> adding = CompletableFuture.supplyAsync(() -> run(add));
      if (mayKill && !isMixed() && random.nextBoolean()) {
        Thread.sleep(random.nextInt(ADDING_MILLIS));
        String victim = random.nextBoolean() ? id : members().get(0);
        System.out.printf("  KILL of %s while %s is added%n", victim, id);
        nodes.kill(List.of(victim));
        nodes.mend();
        interrupted++;
      }
      adding.join().exits(0);
      removed.remove(0);
    }
  }

  @Override
  public String toString() {
    return "%d nodes removed and added, %d additions with a kill, %d changes of a node's release"
        .formatted(removals, interrupted, releaseChanges);
  }

  private void removeOne(String id) throws IOException {
    removals++;
    removed.add(id);
    run("cluster remove " + id).exits(0);
    nodes.discard(id);
  }

  private Shell.Result run(String command) {
    return nodes.shell(members()).run(command);
  }

  private List<String> members() {
    return Nodes.IDS.stream().filter(id -> !removed.contains(id)).toList();
  }
}
