package io.lockstep.controller.northbound.write;

import io.lockstep.api.log.Command;
import io.lockstep.api.log.Result;
import io.lockstep.api.v1.RestoreRequest;
import io.lockstep.api.v1.TransactionType;
import io.lockstep.controller.core.query.Lookup;
import io.lockstep.controller.core.query.Models;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.query.TargetHistory;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.northbound.call.NameRules;
import io.lockstep.controller.security.authorization.AuthorizedState;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.OperationWriter;
import java.util.ArrayList;
import java.util.List;

/** Computes the operations that restore targets to how they were after an earlier transaction. */
public final class RestorePlanner {
  private RestorePlanner() {}

  public static List<Command.Share> shares(
      Models models, AuthorizedState access, RestoreRequest request) throws Refused {
    State state = access.state();
    access.requireNamed(request.getTargetsList());
    long index = request.getIndex();
    Lookup.requireReached(state, index);
    boolean named = request.getTargetsCount() > 0;
    List<Command.Share> shares = new ArrayList<>();
    for (String name :
        named ? NameRules.select(state, request.getTargetsList()) : state.targets().keys()) {
      Target target = Lookup.target(state, name);
      if (named || wasChanged(state, target, index)) {
        List<Operation> operations = TargetHistory.restore(models, state, target, index);
        if (named
            || operations.stream()
                .anyMatch(each -> each.reachesDevice() || each.changesOwnership())) {
          shares.add(
              SubmitCommands.derivedShare(target, OperationWriter.write(operations)).build());
        }
      }
    }
    if (shares.isEmpty()) {
      throw new Refused(
          Result.Refusal.FAILED_PRECONDITION,
          "there is nothing to restore: every target is as it was after transaction " + index);
    }
    return shares;
  }

  private static boolean wasChanged(State state, Target target, long index) throws Refused {
    return TargetHistory.after(state, target, index).stream()
        .anyMatch(
            later ->
                later.type() != TransactionType.IMPORT
                    && later.proposal(target.name()).getStanding());
  }
}
