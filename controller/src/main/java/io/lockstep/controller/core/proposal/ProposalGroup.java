package io.lockstep.controller.core.proposal;

import io.lockstep.api.log.Link;
import io.lockstep.api.log.Registration.Merge;
import io.lockstep.api.log.StoredProposal;
import io.lockstep.api.v1.Phase;
import io.lockstep.api.v1.PhaseState;
import io.lockstep.api.v1.TransactionType;
import io.lockstep.controller.core.format.FormatLevel;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.model.change.Footprint;
import io.lockstep.model.change.MergedChanges;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.PathSet;
import io.lockstep.model.change.Reading;
import io.lockstep.model.tree.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/**
 * The proposals that a device gets in one Set: the head of its queue, and the ordinary changes
 * directly behind it that the dialect setting {@code merge} admits. One read serves them all.
 *
 * @param members in order, and never empty
 */
public record ProposalGroup(Target target, List<Transaction> members) {
  /** Bounds the work of deciding a group, and keeps its Set within devices' message limits. */
  public static final int MOST_MEMBERS = 256;

  private static final int MOST_BYTES = 256 << 10;

  public static ProposalGroup alone(Target target, Transaction transaction) {
    return new ProposalGroup(target, List.of(transaction));
  }

  /** The group that is dispatched together with the head of the queue. */
  public static ProposalGroup toDispatch(State state, Target target, Transaction head) {
    return of(state, target, head, MOST_MEMBERS, next -> true);
  }

  /** Like {@link #toDispatch}, but with no other members than those that a read was made for. */
  public static ProposalGroup observed(
      State state, Target target, Transaction head, List<Long> merged) {
    return of(state, target, head, merged.size() + 1, next -> merged.contains(next.index()));
  }

  /** The group that the master may send now, with at most this many members. */
  public static ProposalGroup toSend(State state, Target target, Transaction head, int most) {
    return of(state, target, head, most, next -> next.proposal(target.name()).getDispatched());
  }

  /** The queued transactions that the device may hold already, leaving out those that abort. */
  static List<Transaction> dispatched(State state, Target target) {
    return target.queue().keys().stream()
        .map(state::require)
        .filter(transaction -> !transaction.isFailed())
        .takeWhile(
            transaction ->
                transaction.phase() == Phase.APPLY
                    && transaction.proposal(target.name()).getDispatched())
        .toList();
  }

  private static ProposalGroup of(
      State state, Target target, Transaction head, int most, Predicate<Transaction> admitted) {
    Merge merge = target.stored().getRegistration().getMerge();
    if (target.queue().size() == 1
        || merge == Merge.MERGE_OFF
        || state.format() < FormatLevel.MERGED_SETS
        || target.link().getSync() != Link.Sync.DONE) {
      return alone(target, head);
    }
    List<Transaction> members = new ArrayList<>();
    MergedChanges changes = new MergedChanges(merge == Merge.MERGE_ALL);
    long bytes = 0;
    for (long index : target.queue().keys()) {
      Transaction next = state.require(index);
      StoredProposal proposal = next.proposal(target.name());
      bytes +=
          Math.max(
              proposal.getRequestedOperations().size(), proposal.getEffectiveOperations().size());
      if (members.size() == most
          || bytes > MOST_BYTES
          || !isOrdinaryChange(next)
          || !(members.isEmpty() || admitted.test(next))
          || !changes.add(next.operations(target.name()))) {
        break;
      }
      members.add(next);
    }
    return members.isEmpty() ? alone(target, head) : new ProposalGroup(target, members);
  }

  /** A change that waits behind a serializable transaction has not entered Apply. */
  private static boolean isOrdinaryChange(Transaction transaction) {
    return transaction.type() == TransactionType.CHANGE
        && transaction.phase() == Phase.APPLY
        && transaction.state() == PhaseState.IN_PROGRESS
        && !transaction.isFailed()
        && !transaction.sendsNothing()
        && !transaction.stored().hasIntents()
        && !transaction.isSerializable()
        && !transaction.stored().hasConfirmation();
  }

  public Transaction head() {
    return members.get(0);
  }

  Transaction last() {
    return members.get(members.size() - 1);
  }

  /** The indexes of the members after the head. */
  public List<Long> merged() {
    return members.stream().skip(1).map(Transaction::index).toList();
  }

  /** The operations of the group's Set. */
  List<Operation> operations() {
    if (members.size() == 1) {
      return head().operations(target.name());
    }
    MergedChanges changes = new MergedChanges(true);
    members.forEach(member -> changes.add(member.operations(target.name())));
    return changes.operations();
  }

  /**
   * What must be read from the device before the group's Set, so that each member can be undone.
   */
  PathSet toObserve() {
    PathSet paths = PathSet.EMPTY;
    for (Transaction member : members) {
      paths = paths.with(toObserve(member));
    }
    return paths;
  }

  /** The part of the group's read that concerns each member. */
  public List<Reading> split(Reading reading) {
    if (members.size() == 1) {
      return List.of(reading);
    }
    PathSet wanted = toObserve();
    List<Reading> parts = new ArrayList<>();
    for (Transaction member : members) {
      PathSet own = toObserve(member);
      // The master adds the other cases of choices, which cannot be told apart by member here.
      List<Path> paths =
          reading.paths().paths().stream()
              .filter(path -> own.overlaps(path) || !wanted.overlaps(path))
              .toList();
      parts.add(reading.of(PathSet.of(paths)));
    }
    return parts;
  }

  private PathSet toObserve(Transaction member) {
    return Footprint.unwritten(
        member.operations(target.name()), target.through(head().index() - 1).root());
  }
}
