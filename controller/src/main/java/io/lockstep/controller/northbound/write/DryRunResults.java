package io.lockstep.controller.northbound.write;

import com.google.protobuf.TextFormat;
import io.lockstep.api.gnmi.SetRequest;
import io.lockstep.api.v1.Phase;
import io.lockstep.api.v1.PhaseState;
import io.lockstep.api.v1.Proposal;
import io.lockstep.api.v1.TransactionStatus;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.controller.northbound.view.TransactionViews;
import io.lockstep.model.BadInput;
import io.lockstep.southbound.DeviceWrite;
import io.lockstep.southbound.Dialect;
import io.lockstep.southbound.SetEncoder;

/** Builds the response to a dry run. */
public final class DryRunResults {
  private DryRunResults() {}

  public static io.lockstep.api.v1.Transaction of(WritePath.Outcome outcome, boolean deviceSets)
      throws BadInput {
    State state = outcome.state();
    Transaction transaction = outcome.transaction();
    var view =
        TransactionViews.withAllProposals(outcome.access(), transaction, true)
            .setDryRun(true)
            .setIndex(0);
    if (!transaction.isFailed()) {
      view.setPhase(Phase.VALIDATE)
          .setState(PhaseState.COMPLETE)
          .setStatus(TransactionStatus.VALIDATED);
    }
    for (Proposal.Builder proposal : view.getProposalsBuilderList()) {
      proposal
          .setTransaction(0)
          .setPhase(view.getPhase())
          .setState(view.getState())
          .clearTimes()
          .clearWaitingFor();
      Target target = state.targetOf(transaction.index(), proposal.getTarget());
      if (deviceSets && target != null && !transaction.isFailed() && !transaction.sendsNothing()) {
        DeviceWrite write =
            new DeviceWrite(
                state.cluster().getEpoch(),
                target.term(),
                transaction.operations(target.name()),
                null);
        for (SetRequest set : SetEncoder.encode(Dialect.of(target.spec()), write)) {
          proposal.addDeviceSets(TextFormat.printer().escapingNonAscii(false).printToString(set));
        }
      }
    }
    return view.build();
  }
}
