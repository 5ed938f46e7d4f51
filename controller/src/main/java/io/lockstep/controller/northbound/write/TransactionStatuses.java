package io.lockstep.controller.northbound.write;

import io.grpc.Status;
import io.grpc.StatusException;
import io.lockstep.api.v1.TransactionOptions;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.controller.northbound.call.Replies;
import io.lockstep.controller.northbound.view.TransactionViews;
import io.lockstep.controller.security.authorization.AuthorizedState;
import java.util.ArrayList;
import java.util.List;

/**
 * Turns a transaction's progress into a gRPC status, for calls whose response does not include the
 * transaction.
 */
public final class TransactionStatuses {
  private static final int WAITS_SHOWN = 10;

  private TransactionStatuses() {}

  /** Throws unless the transaction has come as far as the caller wanted. */
  public static void requireDone(WritePath.Outcome outcome, TransactionOptions options)
      throws StatusException {
    Transaction transaction = outcome.transaction();
    if (transaction.isFailed()) {
      throw aborted(outcome).asException();
    }
    if (!transaction.isFinished()
        && !outcome.dryRun()
        && options.getWait() == TransactionOptions.Wait.APPLIED) {
      throw waiting(outcome.access(), transaction).asException();
    }
  }

  private static Status aborted(WritePath.Outcome outcome) {
    Transaction transaction = outcome.transaction();
    Status.Code code =
        switch (transaction.stored().getFailure().getCause()) {
          case INVALID -> Status.Code.INVALID_ARGUMENT;
          case NOT_PERMITTED -> Status.Code.PERMISSION_DENIED;
          case CONFLICT -> Status.Code.FAILED_PRECONDITION;
          default -> Status.Code.ABORTED;
        };
    List<String> lines =
        new ArrayList<>(List.of(TransactionViews.failure(outcome.access(), transaction)));
    lines.addAll(
        TransactionViews.warnings(
            outcome.access(), transaction, outcome.access().targets(transaction)));
    String details = String.join("\n", lines);
    String lead =
        "transaction "
            + transaction.index()
            + (transaction.isFinished() ? " is aborted: " : " is aborting: ");
    return Replies.status(code, outcome.dryRun() ? details : lead + details);
  }

  private static Status waiting(AuthorizedState access, Transaction transaction) {
    List<String> waits = new ArrayList<>();
    for (String name : transaction.targets()) {
      String cause = TransactionViews.waitingFor(access, transaction, name);
      if (!cause.isEmpty()) {
        waits.add("\n" + name + ": waits for " + cause);
      }
    }
    long index = transaction.index();
    String more =
        waits.size() > WAITS_SHOWN ? "\nand " + (waits.size() - WAITS_SHOWN) + " more" : "";
    return Replies.status(
        Status.Code.DEADLINE_EXCEEDED,
        "transaction %d is committed, and will be applied when %s; to take it back, run 'lockstep tx cancel %d'%s%s"
            .formatted(
                index,
                access.state().cluster().getPaused()
                    ? "the cluster is resumed"
                    : transaction.stored().getApplyDeadline() == 0
                        ? "its devices answer"
                        : "its devices answer, unless its deadline comes first",
                index,
                String.join("", waits.subList(0, Math.min(waits.size(), WAITS_SHOWN))),
                more));
  }
}
