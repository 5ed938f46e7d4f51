package io.lockstep.controller.core.proposal;

import com.google.protobuf.ByteString;
import io.lockstep.api.log.LogRecord;
import io.lockstep.api.v1.TransactionType;
import io.lockstep.controller.core.state.SharedOperations;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.model.change.Config;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.OperationReader;
import io.lockstep.model.change.PathSet;
import io.lockstep.model.change.Transition;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Recomputes the proposals of a target's window, in order, on top of another configuration. */
final class WindowRebase {
  private final ProposalValidation validation;
  private final State state;
  private final Target target;
  private final SortedMap<Long, LogRecord.Verdict> kept = new TreeMap<>();
  private final SortedMap<Long, LogRecord.Verdict> changed = new TreeMap<>();

  WindowRebase(ProposalValidation validation, State state, Target target) {
    this.validation = validation;
    this.state = state;
    this.target = target;
  }

  /**
   * @param unknown more paths at which the device's earlier list entries are unknown
   * @param requested replaces the proposal's requested operations, unless it is null
   */
  ProposalValidation.Effect effect(
      Transaction transaction, Config before, PathSet unknown, @Nullable ByteString requested) {
    PathSet all = Transition.unknownIn(transaction.inverse(target.name())).with(unknown);
    return validation.effect(
        state,
        transaction,
        target,
        new ProposalValidation.Basis(before, undoOf(transaction), all, requested));
  }

  /** Keeps the proposal in the window, with this verdict. */
  void keep(Transaction transaction, LogRecord.Verdict verdict) {
    kept.put(transaction.index(), verdict);
    if (!verdict.equals(SharedOperations.verdictOf(transaction.proposal(target.name())))) {
      changed.put(transaction.index(), verdict);
    }
  }

  /** The verdicts so far, by transaction. */
  SortedMap<Long, LogRecord.Verdict> kept() {
    return kept;
  }

  /** The verdicts that differ from the stored ones. */
  SortedMap<Long, LogRecord.Verdict> changed() {
    return changed;
  }

  /** For a rollback, the current inverse of its change. Empty for any other transaction. */
  List<Operation> undoOf(Transaction transaction) {
    LogRecord.Verdict verdict =
        transaction.type() == TransactionType.ROLLBACK
            ? kept.get(transaction.stored().getRefersTo())
            : null;
    return verdict == null
        ? ProposalValidation.undoOf(state, transaction, target.name())
        : OperationReader.read(verdict.getInverseOperations(), 0);
  }
}
