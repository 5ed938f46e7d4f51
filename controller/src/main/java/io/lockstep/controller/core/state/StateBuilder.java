package io.lockstep.controller.core.state;

import io.lockstep.api.log.Confirmation;
import io.lockstep.api.log.LogRecord;
import io.lockstep.api.log.Mastership;
import io.lockstep.api.log.StoredCluster;
import io.lockstep.api.log.StoredMember;
import io.lockstep.api.log.StoredModel;
import io.lockstep.api.log.StoredProposal;
import io.lockstep.api.v1.Event;
import io.lockstep.model.change.Config;
import io.lockstep.model.tree.SortedTree;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;

/** A mutable copy of the state, used by one replay or one snapshot load. */
final class StateBuilder {
  long version;
  long time;
  StoredCluster cluster = StoredCluster.getDefaultInstance();
  long lastTransaction;
  long termFloor;
  SortedTree<String, StoredMember> members = SortedTree.empty();
  SortedTree<String, Integer> load = SortedTree.empty();
  SortedTree<String, StoredModel> models = SortedTree.empty();
  SortedTree<String, Target> targets = SortedTree.empty();
  SortedTree<Long, Transaction> open = SortedTree.empty();
  SortedTree<Long, Transaction> history = SortedTree.empty();
  HeapUsage heapUsage = HeapUsage.NONE;
  SortedTree<Long, Confirmation> unconfirmed = SortedTree.empty();
  EventOutbox events = EventOutbox.startingAt(1);
  SortedTree<String, Long> consumers = SortedTree.empty();
  Rollouts rollouts = Rollouts.NONE;
  IdempotencyKeys keys = IdempotencyKeys.EMPTY;

  void copyFrom(State state) {
    cluster = state.cluster();
    lastTransaction = state.lastTransaction();
    termFloor = state.termFloor();
    members = state.members();
    load = state.load();
    models = state.models();
    targets = state.targets();
    open = state.open();
    history = state.history();
    heapUsage = state.heapUsage();
    unconfirmed = state.unconfirmed();
    events = state.events();
    consumers = state.consumers();
    rollouts = state.rollouts();
    keys = state.keys();
  }

  State state() {
    return new State(
        version,
        time,
        cluster,
        lastTransaction,
        termFloor,
        members,
        load,
        models,
        targets,
        open,
        history,
        heapUsage,
        unconfirmed,
        events,
        consumers,
        rollouts,
        keys);
  }

  /** Events carry the time of day, because they are only shown. */
  long timeOfDay() {
    return ClockOffsets.timeOfDay(cluster, time);
  }

  Transaction transaction(long index) {
    Transaction transaction = open.get(index);
    return transaction != null ? transaction : history.require(index);
  }

  void put(Transaction transaction) {
    Long index = transaction.index();
    Transaction old = open.get(index);
    if (transaction.isFinished()) {
      old = old != null ? old : history.get(index);
      open = open.remove(index);
      history = history.put(index, transaction);
    } else {
      open = open.put(index, transaction);
    }
    heapUsage = heapUsage.minus(old).plus(transaction);
    unconfirmed =
        transaction.stored().hasConfirmation()
            ? unconfirmed.put(index, transaction.stored().getConfirmation())
            : unconfirmed.remove(index);
  }

  /** Takes a transaction out of the history. */
  Transaction removeFromHistory(long index) {
    Transaction gone = history.require(index);
    history = history.remove(index);
    heapUsage = heapUsage.minus(gone);
    return gone;
  }

  void put(Target target) {
    heapUsage = heapUsage.replacing(targets.get(target.name()), target);
    targets = targets.put(target.name(), target);
  }

  void remove(Target target) {
    heapUsage = heapUsage.replacing(target, null);
    targets = targets.remove(target.name());
  }

  /** Changes the target of a transaction's proposal, unless it has been removed since. */
  void update(long index, String name, UnaryOperator<Target> change) {
    Target target = targets.get(name);
    if (target != null && target.stored().getAddedAfter() < index) {
      put(change.apply(target));
    }
  }

  void addLoad(Mastership mastership, int change) {
    String node =
        mastership.getSuccessor().isEmpty() ? mastership.getMaster() : mastership.getSuccessor();
    if (!node.isEmpty()) {
      int count = Objects.requireNonNullElse(load.get(node), 0) + change;
      load = count == 0 ? load.remove(node) : load.put(node, count);
    }
  }

  /**
   * Recomputes the configurations in a target's window, starting at transaction {@code from}.
   *
   * @param start the configuration just before {@code from}, including the values found on the
   *     device up to then
   */
  Target recomputeWindow(Target target, long from, Config start) {
    List<Long> indexes = target.window().keys();
    int first = target.window().rank(from);
    Config config =
        target.withLaterFindings(start, from - 1, from).packed(target.through(from - 1));
    Config settled = first == 0 ? config : target.settled();
    SortedTree<Long, Config> window =
        first == 0 ? target.window() : target.window().put(indexes.get(first - 1), config);
    for (long index : indexes.subList(first, indexes.size())) {
      config =
          target
              .withLaterFindings(config.apply(transaction(index).operations(target.name())), index)
              .packed(config);
      window = window.put(index, config);
    }
    return target.withWindow(settled, window);
  }

  void updateProposal(long index, String target, UnaryOperator<StoredProposal.Builder> change) {
    Transaction transaction = transaction(index);
    put(transaction.with(change.apply(transaction.proposal(target).toBuilder()).build()));
  }

  /**
   * Replaces the validation results (effective operations and inverse) of proposals on one target.
   */
  void setVerdicts(String target, Map<Long, LogRecord.Verdict> verdicts) {
    verdicts.forEach(
        (index, verdict) ->
            updateProposal(
                index, target, proposal -> TransactionReplay.applyVerdict(proposal, verdict)));
  }

  /** Adds the events about intents for a change of a target, and returns the changed target. */
  Target announce(Target before, Target after, long transaction) {
    for (Event event :
        IntentEvents.between(before.name(), before.committed(), after.committed(), transaction)) {
      events = events.with(time, event);
    }
    return after;
  }
}
