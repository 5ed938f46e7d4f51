package io.lockstep.controller.proof.simulation;

import static io.lockstep.controller.proof.Promise.CONSISTENCY;
import static io.lockstep.controller.proof.Promise.TERMINATION;

import io.lockstep.api.v1.SyncState;
import io.lockstep.api.v1.TransactionType;
import io.lockstep.controller.core.Policy;
import io.lockstep.controller.core.Work;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.controller.proof.Flat;
import io.lockstep.controller.proof.NaiveModel;
import io.lockstep.controller.proof.Promises;
import io.lockstep.controller.proof.Words;
import io.lockstep.model.tree.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** One seed's run: storms of requests and faults, each followed by a calm and a reckoning. */
final class Simulation {
  private static final Duration BEAT = Duration.ofMillis(100);
  private static final int STORMS = 3;
  private static final int MOST_BEATS_A_STORM = 120;

  /** Longer than any message is delayed or any pause lasts. */
  private static final Duration QUIET = Duration.ofSeconds(7);

  private static final Duration PATIENCE = Duration.ofMinutes(3);

  private final Agenda agenda;
  private final Cluster cluster;
  private final Operators operators;
  private final Readers readers;
  private final Saboteur saboteur;

  Simulation(Agenda agenda) {
    this.agenda = agenda;
    Policy policy =
        Policy.DEFAULT.keeping(agenda.anyOf(List.of(3, 12, 40)), Duration.ofDays(1), 10_000);
    this.cluster = new Cluster(agenda, agenda.anyOf(List.of(1, 3, 3, 3, 5)), policy);
    this.operators = new Operators(cluster);
    this.readers = new Readers(cluster);
    this.saboteur = new Saboteur(cluster);
  }

  void run() {
    agenda.run(Duration.ofSeconds(2));
    for (int storm = 0; storm < STORMS; storm++) {
      saboteur.chooseFaults();
      for (int beat = agenda.below(MOST_BEATS_A_STORM); beat >= 0; beat--) {
        operators.act();
        readers.act();
        saboteur.act();
        agenda.run(BEAT);
      }
      agenda.endFaults();
      awaitCalm();
      reckon();
    }
  }

  private void awaitCalm() {
    long deadline = agenda.nanos() + PATIENCE.toNanos();
    do {
      TERMINATION.require(agenda.nanos() < deadline, this::unfinished);
      agenda.run(QUIET);
    } while (!unfinished().isEmpty());
    cluster.nodes().forEach(node -> node.owesLateReport = false);
  }

  private String unfinished() {
    State state = cluster.audit.latest();
    List<String> left = new ArrayList<>();
    state.open().values().forEach(transaction -> left.add(Words.of(transaction)));
    state.unconfirmed().keys().forEach(index -> left.add(index + " is unconfirmed"));
    for (Target target : state.targets().values()) {
      if (target.syncState(false) != SyncState.SYNC_STATE_SYNCHRONIZED
          || target.master().isEmpty()
          || !target.mastership().getSuccessor().isEmpty()
          || Work.next(state, target).isPresent()) {
        left.add(Words.of(target));
      }
    }
    for (FakeNode node : cluster.nodes()) {
      if (!node.host().isRunning() || !node.link().holdsLease() || !node.state().isCreated()) {
        left.add(node.id() + " is not at work");
      }
    }
    if (!operators.haveAllAnswers()) {
      left.add("a client has no answer");
    }
    return String.join("\n", left);
  }

  private void reckon() {
    State state = cluster.audit.latest();
    Promises.requireSnapshotKeeps(state);
    for (Target target : state.targets().values()) {
      FakeDevice device = cluster.device(target.spec());
      List<Transaction> transactions =
          List.copyOf(
              cluster.audit.transactions().tailMap(target.stored().getAddedAfter() + 1).values());
      if (!operators.isNeverRead(device) && !isReadFirst(target, transactions)) {
        // A slow request was ahead of the import, and an inverse only restores what was known.
        continue;
      }
      Flat expected = NaiveModel.expected(device.startup(), target.name(), transactions, t -> true);
      // Where a device was never read, entries may stay behind, empty, and so their order is open.
      boolean unread = !target.wasRead();
      Predicate<Path> unknown = path -> unread && !path.holdsValue();
      List<Path> givenUp = cluster.audit.givenUp(device);
      requireHolds(
          "device " + target.name(),
          expected,
          device.running(),
          unknown.or(path -> givenUp.stream().anyMatch(one -> overlap(one, path))));
      requireHolds(
          "the committed configuration of " + target.name(),
          unread
              ? NaiveModel.expected(Flat.EMPTY, target.name(), transactions, t -> true)
              : expected,
          Flat.of(target.committed().root()),
          unknown.or(Operators.CONSOLE_LEAF::equals));
      agenda.count("device compared");
    }
  }

  private static boolean isReadFirst(Target target, List<Transaction> transactions) {
    return transactions.stream()
        .filter(transaction -> transaction.proposals().contains(target.name()))
        .findFirst()
        .filter(first -> first.type() == TransactionType.IMPORT)
        .isPresent();
  }

  private static boolean overlap(Path one, Path other) {
    return one.covers(other) || other.covers(one);
  }

  private static void requireHolds(String who, Flat expected, Flat held, Predicate<Path> excused) {
    List<String> differences = differences(expected, held, excused);
    CONSISTENCY.require(differences.isEmpty(), () -> who + " has " + differences);
  }

  static List<String> differences(Flat expected, Flat held, Predicate<Path> excused) {
    Map<Path, String> should = expected.facts();
    Map<Path, String> is = held.facts();
    return Stream.concat(should.keySet().stream(), is.keySet().stream())
        .distinct()
        .filter(path -> !Objects.equals(should.get(path), is.get(path)) && !excused.test(path))
        .map(path -> path + " = " + is.get(path) + " in place of " + should.get(path))
        .toList();
  }
}
