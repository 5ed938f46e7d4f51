package io.lockstep.controller.core.format;

import io.lockstep.api.log.Confirmation;
import io.lockstep.api.log.Link;
import io.lockstep.api.log.LogRecord;
import io.lockstep.api.log.LogRecord.ProposalMoved;
import io.lockstep.api.log.LogRecord.TargetChanged;
import io.lockstep.api.log.LogRecord.TransactionMoved;
import io.lockstep.api.v1.Failure;
import io.lockstep.api.v1.Phase;
import io.lockstep.api.v1.PhaseState;
import io.lockstep.api.v1.TransactionStatus;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.model.change.OperationWriter;
import io.lockstep.model.tree.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Builders for the log records that several classes create. */
public final class RecordFactory {
  private static final int WARNINGS_AT_ONCE = 5;

  private RecordFactory() {}

  public static LogRecord moved(
      Transaction transaction, Phase phase, PhaseState state, TransactionStatus status) {
    return LogRecord.newBuilder().setTransaction(move(transaction, phase, state, status)).build();
  }

  public static LogRecord failed(Transaction transaction, Failure failure) {
    return LogRecord.newBuilder()
        .setTransaction(
            move(transaction, transaction.phase(), PhaseState.FAILED, transaction.status())
                .setFailure(failure))
        .build();
  }

  public static Failure failure(Failure.Cause cause, String message) {
    return Failure.newBuilder().setCause(cause).setMessage(message).build();
  }

  public static LogRecord proposal(
      long index, String target, UnaryOperator<ProposalMoved.Builder> step) {
    return LogRecord.newBuilder()
        .setProposal(step.apply(ProposalMoved.newBuilder().setIndex(index).setTarget(target)))
        .build();
  }

  public static LogRecord target(String name, UnaryOperator<TargetChanged.Builder> change) {
    return LogRecord.newBuilder()
        .setTarget(change.apply(TargetChanged.newBuilder().setTarget(name)))
        .build();
  }

  /** The record of a target's new link, or nothing if the link is unchanged. */
  public static List<LogRecord> link(Target target, Link link) {
    return link.equals(target.link())
        ? List.of()
        : List.of(target(target.name(), change -> change.setLink(link)));
  }

  public static List<LogRecord> owed(Target target, List<Path> paths, List<Long> transactions) {
    if (paths.isEmpty()) {
      return List.of();
    }
    LogRecord.Owed.Builder owed =
        LogRecord.Owed.newBuilder()
            .setPaths(OperationWriter.writePaths(List.copyOf(new TreeSet<>(paths))))
            .addAllTransactions(transactions);
    return List.of(target(target.name(), change -> change.setOwed(owed)));
  }

  /** Records for the first few of the warnings that a proposal does not have yet. */
  public static List<LogRecord> warnings(
      State state, long index, String target, List<String> warnings) {
    Transaction transaction = state.transaction(index);
    if (transaction == null || warnings.isEmpty() || state.format() < FormatLevel.PRIOR_VALUES) {
      return List.of();
    }
    List<String> known = transaction.proposal(target).getWarningsList();
    List<String> fresh =
        new ArrayList<>(warnings.stream().filter(line -> !known.contains(line)).toList());
    if (fresh.size() > WARNINGS_AT_ONCE) {
      String more = "and " + (fresh.size() - WARNINGS_AT_ONCE + 1) + " more such warnings";
      fresh.subList(WARNINGS_AT_ONCE - 1, fresh.size()).clear();
      fresh.add(more);
    }
    return fresh.stream()
        .map(line -> proposal(index, target, step -> step.setWarning(line)))
        .toList();
  }

  public static LogRecord confirmation(long index, @Nullable Confirmation confirmation) {
    LogRecord.ConfirmationChanged.Builder change =
        LogRecord.ConfirmationChanged.newBuilder().setIndex(index);
    return LogRecord.newBuilder()
        .setConfirmation(confirmation == null ? change : change.setConfirmation(confirmation))
        .build();
  }

  private static TransactionMoved.Builder move(
      Transaction transaction, Phase phase, PhaseState state, TransactionStatus status) {
    return TransactionMoved.newBuilder()
        .setIndex(transaction.index())
        .setPhase(phase)
        .setState(state)
        .setStatus(status);
  }
}
