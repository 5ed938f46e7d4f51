package io.lockstep.controller.core.proposal;

import io.lockstep.api.log.Link;
import io.lockstep.api.v1.TransactionType;
import io.lockstep.controller.core.query.TargetHistory;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.model.change.Claims;
import io.lockstep.model.change.Config;
import io.lockstep.model.change.Footprint;
import io.lockstep.model.change.Goal;
import io.lockstep.model.change.Goal.Unshown;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.Operation.Verb;
import io.lockstep.model.change.OperationReader;
import io.lockstep.model.change.PathSet;
import io.lockstep.model.change.Subtrees;
import io.lockstep.model.change.Transition;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.TreeSet;

/** Works out the {@link Plan} for each kind of work on one target. */
public record Planner(State state, Target target) {
  /**
   * Converges on all applied values, and on the owed paths if {@code withOwed}.
   *
   * @param sparesDispatched whether to leave alone what dispatched proposals may have written
   */
  public Plan synchronize(boolean withOwed, boolean sparesDispatched) {
    Goal goal =
        withOwed
            ? owed(target.applied(), Unshown.SECRETS).andEverything()
            : Goal.everything(target.applied());
    List<Path> pending = new ArrayList<>();
    if (sparesDispatched) {
      ProposalGroup.dispatched(state, target).forEach(due -> pending.addAll(pendingPaths(due)));
    }
    return new Plan.Converge(goal, pending, true);
  }

  /** The paths that will be corrected anyway, whether the proposal is applied or aborts. */
  private List<Path> pendingPaths(Transaction due) {
    List<Path> paths =
        Footprint.between(
            target.through(due.index()),
            target.through(due.index() - 1),
            ProposalValidation.unobserved(state, target));
    paths.retainAll(new TreeSet<>(goalOf(due).paths()));
    return paths;
  }

  /**
   * For a device that refuses its applied values: includes the next proposal, which may fix them.
   */
  public Plan synchronizeThrough(Transaction due) {
    return new Plan.Converge(goalOf(due).andEverything());
  }

  public Plan restore() {
    boolean sameTerm = target.stored().getAppliedTerm() == target.term();
    return new Plan.Converge(owed(target.applied(), unshown(sameTerm)));
  }

  public Plan observe(ProposalGroup group) {
    return new Plan.Observe(group.toObserve());
  }

  /**
   * A change is sent as it was written, unless the device may have accepted it in an earlier term.
   */
  public Plan apply(ProposalGroup group, boolean timedByDevice) {
    Transaction head = group.head();
    if (head.type() == TransactionType.CHANGE && (timedByDevice || isSentAsWritten(head))) {
      boolean observedAll =
          group.members().stream().allMatch(each -> each.proposal(target.name()).getObservedAll());
      return new Plan.Send(group.operations(), observedAll ? target.applied().root() : null);
    }
    return new Plan.Converge(goalOf(group), List.of(), head.type() == TransactionType.REPAIR);
  }

  private Goal goalOf(ProposalGroup group) {
    return group.members().stream().map(this::goalOf).reduce(Goal::then).orElseThrow();
  }

  /**
   * Which leaves count as hidden, and not as absent, if a read does not show them. A device that
   * times commits may have undone a value by itself.
   */
  private Unshown unshown(boolean inStep) {
    return inStep && !target.stored().getRegistration().getConfirms()
        ? Unshown.ALL
        : Unshown.SECRETS;
  }

  /**
   * A change of intents is a goal if it releases anything, so that it spares others' values as an
   * undo does. It is a goal too if it only takes over equal values, so that it need send nothing.
   */
  private boolean isSentAsWritten(Transaction change) {
    if (!change.changesIntents() || !isFirstTry(change)) {
      return isFirstTry(change);
    }
    long index = change.index();
    return change.operations(target.name()).stream().noneMatch(each -> each.verb() == Verb.DELETE)
        && !Claims.areEqual(target.through(index - 1).root(), target.through(index).root());
  }

  private boolean isFirstTry(Transaction transaction) {
    return transaction.proposal(target.name()).getDispatchedTerm() == target.term();
  }

  private Goal goalOf(Transaction transaction) {
    Config after = target.through(transaction.index());
    if (transaction.type() == TransactionType.REPAIR) {
      return Goal.repair(
          after,
          OperationReader.readPaths(transaction.proposal(target.name()).getRequestedOperations()));
    }
    List<Operation> operations = transaction.operations(target.name());
    List<Path> paths =
        Footprint.between(
            target.through(transaction.index() - 1), after, Transition.unknownIn(operations));
    boolean inStep = isFirstTry(transaction) && target.link().getSync() == Link.Sync.DONE;
    Unshown unshown = unshown(inStep);
    if (transaction.type() != TransactionType.CHANGE) {
      return goal(after, paths, unshown, TargetHistory.undoneBy(state, transaction, target.name()));
    }
    // A change also writes the values that were already equal.
    if (transaction.changesIntents()) {
      paths.addAll(
          Footprint.of(operations.stream().filter(each -> each.verb() == Verb.UPDATE).toList()));
      return goal(after, paths, unshown, List.of());
    }
    paths.addAll(Footprint.of(operations));
    List<Path> cleared =
        operations.stream()
            .filter(each -> each.verb() == Verb.DELETE || each.verb() == Verb.REPLACE)
            .map(Operation::path)
            .filter(path -> !path.holdsValue())
            .toList();
    return new Goal(after, false, paths, PathSet.of(cleared), unshown);
  }

  /**
   * @param ifTaken how to treat leaves that a read does not show, if the device accepted an aborted
   *     change
   */
  private Goal owed(Config config, Unshown ifTaken) {
    List<Transaction> aborted = new ArrayList<>();
    boolean taken = false;
    for (long index : target.stored().getOwedTransactionsList()) {
      Transaction transaction = state.transaction(index);
      taken |= transaction == null || transaction.proposal(target.name()).getApplied() != 0;
      if (transaction != null) {
        aborted.add(transaction);
      }
    }
    aborted.sort(Comparator.comparingLong(Transaction::index).reversed());
    return goal(config, target.owed().keys(), taken ? ifTaken : Unshown.NONE, aborted);
  }

  /**
   * The goal of an undo. It also covers values that do not fit the model: it restores the misfits
   * that the undone transactions removed, and removes the misfits that they restored.
   *
   * @param undone newest first
   */
  private Goal goal(Config config, List<Path> paths, Unshown unshown, List<Transaction> undone) {
    Branch root = config.root();
    List<Path> all = new ArrayList<>(paths);
    for (Transaction transaction : undone) {
      for (Transaction earlier : TargetHistory.undoneBy(state, transaction, target.name())) {
        misfitsRemovedBy(earlier).forEach(putBack -> all.add(putBack.path()));
      }
      for (Operation misfit : misfitsRemovedBy(transaction)) {
        Path path = misfit.path();
        Node held = Trees.find(root, path);
        if (Trees.find(root, Trees.enclosing(path)) != null
            && (held == null || Subtrees.writer(held) < 0)
            && !config.cleared().covers(path)) {
          root = Trees.put(root, path, misfit.written(), 0);
          all.add(path);
        }
      }
    }
    return new Goal(new Config(root, config.cleared()), false, all, PathSet.EMPTY, unshown);
  }

  private List<Operation> misfitsRemovedBy(Transaction transaction) {
    return OperationReader.read(
        transaction.proposal(target.name()).getMisfitOperations(), -transaction.index());
  }
}
