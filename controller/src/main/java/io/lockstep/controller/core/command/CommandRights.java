package io.lockstep.controller.core.command;

import com.google.protobuf.ByteString;
import io.lockstep.api.log.Command;
import io.lockstep.api.log.Result;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.api.v1.TransactionType;
import io.lockstep.controller.core.format.FormatLevel;
import io.lockstep.controller.core.proposal.PathScope;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.model.change.OperationReader;
import java.util.Map;

/**
 * Checks that what a node relied on when it authorized a command still holds. If it does not, the
 * command is refused as {@code ABORTED}, and the node judges it again on the latest state.
 */
final class CommandRights {
  private CommandRights() {}

  static void requireCurrent(State state, Command command) throws Refused {
    for (Map.Entry<String, Command.Rights> each : command.getRightsMap().entrySet()) {
      Target target = state.targets().get(each.getKey());
      if (target != null
          && !(isAsJudged(target.spec(), each.getValue()) && mayEnd(state, command, target))) {
        throw new Refused(
            Result.Refusal.ABORTED,
            target.name() + ": it changed while the request was authorized; try again");
      }
    }
  }

  /** What to store with a proposal. It is empty if the user may write the whole target. */
  static ByteString writablePaths(State state, Command command, String target) {
    Command.Rights rights = command.getRightsMap().get(target);
    return rights == null || state.format() < FormatLevel.WRITE_SCOPES
        ? ByteString.EMPTY
        : rights.getWritablePaths();
  }

  private static boolean isAsJudged(TargetSpec spec, Command.Rights rights) {
    return rights.hasSpec()
        ? spec.equals(rights.getSpec())
        : spec.getLabelsMap().equals(rights.getLabelsMap());
  }

  /** Whether the user could have made the transaction that the command undoes or confirms. */
  private static boolean mayEnd(State state, Command command, Target target) {
    long index =
        switch (command.getKindCase()) {
          case CANCEL -> command.getCancel();
          case SETTLE -> command.getSettle().getIndex();
          default ->
              command.getSubmit().getType() == TransactionType.ROLLBACK
                  ? command.getSubmit().getRefersTo()
                  : 0;
        };
    Transaction transaction = state.transaction(index);
    ByteString writable = command.getRightsOrThrow(target.name()).getWritablePaths();
    if (writable.isEmpty()
        || transaction == null
        || !transaction.proposals().contains(target.name())) {
      return true;
    }
    PathScope scope = new PathScope(OperationReader.readPaths(writable));
    return transaction
        .edits()
        .map(edits -> scope.couldHaveMade(edits, target.name()))
        .orElse(false);
  }
}
