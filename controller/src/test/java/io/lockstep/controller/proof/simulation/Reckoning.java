package io.lockstep.controller.proof.simulation;

import static io.lockstep.controller.proof.Promise.CONSISTENCY;

import io.lockstep.api.v1.TransactionType;
import io.lockstep.controller.core.Work;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.controller.proof.Flat;
import io.lockstep.controller.proof.NaiveModel;
import io.lockstep.model.tree.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Holds devices, and what is committed for them, against the naive model. */
final class Reckoning {
  private final Cluster cluster;
  private final Predicate<FakeDevice> neverRead;

  /** Per target, the last revision that was compared in a storm. */
  private final Map<String, Long> compared = new HashMap<>();

  Reckoning(Cluster cluster, Predicate<FakeDevice> neverRead) {
    this.cluster = cluster;
    this.neverRead = neverRead;
  }

  /** Those that have nothing to come, and no restart or late Set that the log does not know of. */
  void compareSettled() {
    State state = cluster.audit.latest();
    boolean lateSets = cluster.nodes().stream().anyMatch(node -> node.owesLateReport);
    for (Target target : state.targets().values()) {
      Long revision = target.stored().getRevision();
      if (target.isIdle()
          && target.stored().getDeviceCommit().getTransaction() == 0
          && Work.next(state, target).isEmpty()
          && cluster.audit.isConnected(target)
          && (!lateSets || cluster.device(target.spec()).arbitrates)
          && !revision.equals(compared.put(target.name(), revision))) {
        compare(target);
      }
    }
  }

  void compare(Target target) {
    FakeDevice device = cluster.device(target.spec());
    String name = target.name();
    List<Transaction> transactions =
        cluster.audit.transactions().tailMap(target.stored().getAddedAfter() + 1).values().stream()
            .filter(transaction -> transaction.proposals().contains(name))
            .toList();
    boolean unread = neverRead.test(device);
    if (!unread
        && (transactions.isEmpty() || transactions.get(0).type() != TransactionType.IMPORT)) {
      // A slow request was ahead of the import, and an inverse only restores what was known.
      return;
    }
    Flat expected = NaiveModel.expected(device.startup(), name, transactions, any -> true);
    // Where a device was never read, entries may stay behind, empty, and so their order is open.
    Predicate<Path> unknown = path -> unread && !path.holdsValue();
    List<Path> givenUp = cluster.audit.givenUp(device);
    requireHolds(
        "device " + name,
        expected,
        device.running(),
        unknown.or(path -> givenUp.stream().anyMatch(one -> one.covers(path) || path.covers(one))));
    requireHolds(
        "the committed configuration of " + name,
        expected,
        Flat.of(target.committed().root()),
        unknown
            .or(Operators.CONSOLE_LEAF::equals)
            .or(path -> unread && path.equals(Operators.UNTOUCHED_LEAF)));
    cluster.agenda.count("device compared");
  }

  private static void requireHolds(String who, Flat expected, Flat held, Predicate<Path> excused) {
    List<String> differences = differences(expected, held, excused);
    CONSISTENCY.require(differences.isEmpty(), () -> who + " has " + differences);
  }

  static List<String> differences(Flat expected, Flat held, Predicate<Path> excused) {
    Map<Path, String> should = expected.facts();
    Map<Path, String> is = held.facts();
    return Stream.concat(should.keySet().stream(), is.keySet().stream())
        .filter(path -> !Objects.equals(should.get(path), is.get(path)) && !excused.test(path))
        .map(path -> path + " = " + is.get(path) + " in place of " + should.get(path))
        .distinct()
        .toList();
  }
}
