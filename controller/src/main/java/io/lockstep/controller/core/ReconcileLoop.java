package io.lockstep.controller.core;

import io.lockstep.api.log.LogRecord;
import io.lockstep.api.v1.PhaseState;
import io.lockstep.controller.core.state.Replay;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableSet;
import java.util.Queue;
import java.util.TreeSet;

/**
 * Runs the reconcilers on a copy of the state until none has a step left. Each record wakes only
 * the reconcilers that it may have unblocked, so a change costs nothing on unrelated targets.
 */
public final class ReconcileLoop {
  private record Proposal(long index, String target) {}

  private final ProposalReconciler proposals;
  private final Replay replay;
  private final List<LogRecord> records = new ArrayList<>();
  private final Queue<Long> wokenTransactions = new ArrayDeque<>();
  private final Queue<Proposal> wokenProposals = new ArrayDeque<>();
  private final Queue<String> wokenMasterships = new ArrayDeque<>();
  private final NavigableSet<Long> wokenRollouts = new TreeSet<>();
  private boolean loadChanged;
  private State state;

  public ReconcileLoop(ProposalReconciler proposals, State before, long time) {
    this.proposals = proposals;
    this.replay = new Replay(before, time);
    this.state = replay.state();
  }

  public State state() {
    return state;
  }

  /** A point between two calls of {@link #settle}. */
  public record Mark(State state, int records) {}

  public Mark mark() {
    return new Mark(state, records.size());
  }

  /** Drops all that was settled after the mark, for a command that is refused for its result. */
  public void reset(Mark mark) {
    replay.reset(mark.state);
    state = mark.state;
    records.subList(mark.records, records.size()).clear();
  }

  public List<LogRecord> records() {
    return records;
  }

  /** A loop on a copy of the current state, for trying something out. */
  public ReconcileLoop fork() {
    return new ReconcileLoop(proposals, state, state.time());
  }

  /**
   * A rollout that may have a step to take, or 0. The caller runs {@link RolloutReconciler}, since
   * its steps can be commands.
   */
  public long takeWokenRollout() {
    return wokenRollouts.isEmpty() ? 0 : wokenRollouts.pollFirst();
  }

  public void wakeRollout(long id) {
    if (id != 0) {
      wokenRollouts.add(id);
    }
  }

  /** Replays the records, and then runs the reconcilers until no more records follow. */
  public void settle(List<LogRecord> given) {
    add(given);
    while (true) {
      // Transactions go first, so that one that has failed takes no further step on any target.
      if (!wokenTransactions.isEmpty()) {
        add(TransactionReconciler.step(state, wokenTransactions.remove()));
      } else if (!wokenMasterships.isEmpty()) {
        Target target = state.targets().get(wokenMasterships.remove());
        add(target == null ? List.of() : MastershipReconciler.step(state, target));
      } else if (!wokenProposals.isEmpty()) {
        Proposal proposal = wokenProposals.remove();
        add(proposals.step(state, proposal.index, proposal.target));
      } else if (loadChanged) {
        loadChanged = false;
        if (MastershipReconciler.isUneven(state)) {
          wokenMasterships.addAll(state.targets().keys());
        }
      } else {
        return;
      }
    }
  }

  @SuppressWarnings("ReferenceEquality")
  private void add(List<LogRecord> step) {
    if (step.isEmpty()) {
      return;
    }
    State before = state;
    step.forEach(replay::apply);
    records.addAll(step);
    state = replay.state();
    loadChanged |= state.load() != before.load();
    step.forEach(record -> wake(before, record));
  }

  private void wake(State before, LogRecord record) {
    switch (record.getKindCase()) {
      case SUBMITTED -> transactionMoved(record.getSubmitted().getTransaction().getIndex());
      case TRANSACTION -> transactionMoved(record.getTransaction().getIndex());
      case ROLLOUT -> wakeRollout(record.getRollout().getId());
      case PROPOSAL -> proposalMoved(record.getProposal());
      case TARGET -> targetChanged(before, record.getTarget());
      case MEMBER, MEMBER_REMOVED, CLUSTER -> {
        wokenMasterships.addAll(state.targets().keys());
        state.targets().values().forEach(this::wakeWaitingFor);
        if (!before.isCreated()) {
          // The cluster was restored from a backup, which may hold rollouts.
          wokenRollouts.addAll(state.rollouts().open().keys());
        }
      }
      default -> {}
    }
  }

  /**
   * Each command runs to completion before the next, and no phase up to Commit waits for a device.
   * So other transactions never wait in those phases, and need waking only when a serializable
   * transaction ends.
   */
  private void transactionMoved(long index) {
    Transaction transaction = state.require(index);
    wokenTransactions.add(index);
    wakeRollout(transaction.stored().getRollout());
    if (transaction.state() == PhaseState.IN_PROGRESS) {
      transaction.targets().forEach(target -> wokenProposals.add(new Proposal(index, target)));
    } else if (transaction.isFinished() && transaction.isSerializable()) {
      for (String name : transaction.targets()) {
        Target target = state.targets().get(name);
        wokenTransactions.addAll(target == null ? List.of() : target.queue().keys());
      }
    }
  }

  private void targetChanged(State before, LogRecord.TargetChanged change) {
    String name = change.getTarget();
    if (change.hasRemoved()) {
      // Wake the aborting proposals, which were waiting for the removed target's restore.
      for (long index : before.targets().require(name).queue().keys()) {
        wokenProposals.add(new Proposal(index, name));
      }
    } else {
      wokenMasterships.add(name);
      Target was = before.targets().get(name);
      if (was != null) {
        wakeWaitingFor(was);
      }
    }
  }

  private void proposalMoved(LogRecord.ProposalMoved move) {
    wokenTransactions.add(move.getIndex());
    switch (move.getStepCase()) {
      case WITHDRAWN, KEPT -> wokenProposals.add(new Proposal(move.getIndex(), move.getTarget()));
      case APPLIED, ABORTED -> wakeHead(move.getTarget());
      default -> {}
    }
  }

  /** Wakes the proposals that wait for a device: the next one, and those that await a restore. */
  private void wakeWaitingFor(Target target) {
    wakeHead(target.name());
    for (long index : target.stored().getOwedTransactionsList()) {
      wokenProposals.add(new Proposal(index, target.name()));
    }
  }

  private void wakeHead(String name) {
    Target target = state.targets().get(name);
    if (target != null && target.head() != 0) {
      wokenProposals.add(new Proposal(target.head(), name));
    }
  }
}
