package io.lockstep.controller.core;

import io.lockstep.api.log.Confirmation;
import io.lockstep.api.log.DeviceCommit;
import io.lockstep.api.log.Link;
import io.lockstep.api.log.Report.Task;
import io.lockstep.api.log.StoredProposal;
import io.lockstep.api.v1.Phase;
import io.lockstep.controller.core.proposal.Plan;
import io.lockstep.controller.core.proposal.Planner;
import io.lockstep.controller.core.proposal.ProposalGroup;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What a target's master has to do next.
 *
 * @param transaction the proposal or confirmed commit that the work concerns, or 0
 * @param merged the later proposals that share the Set or the read with that proposal
 * @param owedRevision the revision of the owed paths that the work restores, or at which a read
 *     starts; or 0
 * @param confirmWithinMillis the time for the device's own confirmation timer, or 0
 * @param renewals how often that timer has been restarted
 */
public record Work(
    Task task,
    long transaction,
    List<Long> merged,
    long owedRevision,
    long confirmWithinMillis,
    int renewals,
    Supplier<Plan> plan) {
  private Work(
      Task task,
      long transaction,
      long owedRevision,
      long confirmWithinMillis,
      Supplier<Plan> plan) {
    this(task, transaction, List.of(), owedRevision, confirmWithinMillis, 0, plan);
  }

  private Work(
      Task task,
      ProposalGroup group,
      long owedRevision,
      long confirmWithinMillis,
      Supplier<Plan> plan) {
    this(task, group.head().index(), group.merged(), owedRevision, confirmWithinMillis, 0, plan);
  }

  public static Optional<Work> next(State state, Target target) {
    return next(state, target, ProposalGroup.MOST_MEMBERS);
  }

  /**
   * The first task that is due, in this order: settle the device's confirmed commit, observe,
   * synchronize, restore, apply, probe.
   *
   * @param mostMerged how many proposals one Set may carry
   */
  public static Optional<Work> next(State state, Target target, int mostMerged) {
    if (state.cluster().getPaused()) {
      return Optional.empty();
    }
    if (target.stored().getDeviceCommit().getTransaction() != 0) {
      return duringDeviceCommit(state, target);
    }
    Planner planner = new Planner(state, target);
    Transaction unobserved = toObserve(state, target);
    if (unobserved != null) {
      ProposalGroup group = ProposalGroup.toDispatch(state, target, unobserved);
      return Optional.of(
          new Work(
              Task.OBSERVE,
              group,
              target.stored().getOwedRevision(),
              0,
              () -> planner.observe(group)));
    }
    Transaction due = due(state, target);
    if (target.link().getSync() != Link.Sync.DONE) {
      return Optional.of(synchronize(planner, due));
    }
    if (!target.owed().isEmpty()) {
      return Optional.of(
          new Work(Task.RESTORE, 0, target.stored().getOwedRevision(), 0, planner::restore));
    }
    if (due != null && !ConfigurationReconciler.passesConfirmationOn(due, target)) {
      return Optional.of(apply(planner, ProposalGroup.toSend(state, target, due, mostMerged), 0));
    }
    return target.link().getSilence().isEmpty()
        ? Optional.empty()
        : Optional.of(withoutOperations(Task.PROBE, 0));
  }

  /**
   * On how many responsive targets a transaction is being observed if {@code observed}, or else
   * being applied.
   */
  public static int underWay(State state, Transaction transaction, boolean observed) {
    int count = 0;
    for (StoredProposal proposal : transaction.proposals().values()) {
      Target target = state.targets().get(proposal.getTarget());
      if (target != null
          && target.head() == transaction.index()
          && proposal.getDispatched() != observed
          && target.link().getSilence().isEmpty()) {
        count++;
      }
    }
    return count;
  }

  /** Whether the other work is a retry of this work. */
  public boolean isSameAs(Work other) {
    return task == other.task
        && transaction == other.transaction
        && merged.equals(other.merged)
        && owedRevision == other.owedRevision;
  }

  /** Whether a new connection can keep the term, provided that the device has lost no values. */
  public static boolean mayReconnectInTerm(Target target) {
    return target.link().getSync() == Link.Sync.DONE
        && target.link().getSilence().isEmpty()
        && target.stored().getDeviceCommit().getTransaction() == 0;
  }

  /** The plan that checks a device's values after a reconnect within a term. */
  public static Plan recheck(State state, Target target) {
    return target.spec().getPersistent()
        ? Plan.Send.NOTHING
        : new Planner(state, target).synchronize(false, false);
  }

  /**
   * The transaction whose proposal is next but not dispatched, because the device must be read
   * first.
   */
  static @Nullable Transaction toObserve(State state, Target target) {
    Transaction head = state.open().get(target.head());
    return head != null
            && head.phase() == Phase.APPLY
            && !head.proposal(target.name()).getDispatched()
            && ConfigurationReconciler.takesProposals(state, target)
        ? head
        : null;
  }

  private static @Nullable Transaction due(State state, Target target) {
    Transaction head = state.open().get(target.head());
    return head != null
            && head.phase() == Phase.APPLY
            && head.proposal(target.name()).getDispatched()
        ? head
        : null;
  }

  private static Work synchronize(Planner planner, @Nullable Transaction due) {
    Target target = planner.target();
    if (target.spec().getPersistent()) {
      return withoutOperations(Task.SYNCHRONIZE, 0);
    }
    boolean refused = target.link().getSync() == Link.Sync.REFUSED;
    if (refused && due != null) {
      return new Work(Task.SYNCHRONIZE, due.index(), 0, 0, () -> planner.synchronizeThrough(due));
    }
    // After a refusal the restore is sent separately, in case it was what the device refused.
    boolean withOwed = !refused && !target.owed().isEmpty();
    long owedRevision = withOwed ? target.stored().getOwedRevision() : 0;
    return new Work(
        Task.SYNCHRONIZE, 0, owedRevision, 0, () -> planner.synchronize(withOwed, true));
  }

  /** While a device is timing a confirmed commit, it accepts no other Set. */
  private static Optional<Work> duringDeviceCommit(State state, Target target) {
    DeviceCommit commit = target.stored().getDeviceCommit();
    long index = commit.getTransaction();
    Transaction transaction = state.transaction(index);
    if (transaction == null
        || transaction.isFailed()
        || transaction.stored().getRolledBackBy() != 0) {
      return Optional.of(withoutOperations(Task.CANCEL_COMMIT, index));
    }
    if (transaction.proposal(target.name()).getApplied() == 0) {
      // An earlier term may have started the commit, and a device refuses to start it twice. So
      // cancel it first.
      return Optional.of(
          commit.getTerm() == target.term() && target.owed().isEmpty()
              ? apply(
                  new Planner(state, target),
                  ProposalGroup.alone(target, transaction),
                  transaction.stored().getConfirmation().getWithinMillis())
              : withoutOperations(Task.CANCEL_COMMIT, index));
    }
    if (!transaction.stored().hasConfirmation()) {
      return Optional.of(withoutOperations(Task.CONFIRM_COMMIT, index));
    }
    Confirmation confirmation = transaction.stored().getConfirmation();
    return confirmation.getRenewals() > commit.getRenewals()
        ? Optional.of(
            new Work(
                Task.RENEW_COMMIT,
                index,
                List.of(),
                0,
                confirmation.getWithinMillis(),
                confirmation.getRenewals(),
                () -> Plan.Send.NOTHING))
        : Optional.empty();
  }

  private static Work apply(Planner planner, ProposalGroup group, long confirmWithinMillis) {
    return new Work(
        Task.APPLY,
        group,
        0,
        confirmWithinMillis,
        () -> planner.apply(group, confirmWithinMillis != 0));
  }

  private static Work withoutOperations(Task task, long transaction) {
    return new Work(task, transaction, 0, 0, () -> Plan.Send.NOTHING);
  }
}
