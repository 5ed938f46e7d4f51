package io.lockstep.controller.core.proposal;

import com.google.protobuf.ByteString;
import io.lockstep.api.log.LogRecord;
import io.lockstep.api.log.StoredProposal;
import io.lockstep.api.v1.Failure;
import io.lockstep.controller.core.format.RecordFactory;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.model.change.Config;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.OperationReader;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a proposal within the paths that its user may write. What a proposal does depends on the
 * configuration beneath it, which can change until the proposal is sent: by a concurrent
 * transaction, by an abort, or by a read of the device.
 */
final class ProposalRights {
  private ProposalRights() {}

  /** The failure of a proposal that has this verdict on this configuration, or null. */
  static @Nullable Failure check(
      Transaction transaction, String target, Config before, LogRecord.Verdict verdict) {
    StoredProposal proposal = transaction.proposal(target);
    if (proposal.getWritablePaths().isEmpty()) {
      return null;
    }
    PathScope scope = new PathScope(OperationReader.readPaths(proposal.getWritablePaths()));
    ByteString effective =
        verdict.hasEffectiveOperations()
            ? verdict.getEffectiveOperations()
            : verdict.hasRequestedOperations()
                ? verdict.getRequestedOperations()
                : proposal.getRequestedOperations();
    boolean permitted =
        OperationReader.read(effective, 0).stream()
            .filter(Operation::reachesDevice)
            .allMatch(operation -> scope.firstOutside(operation, before.root()) == null);
    // The message names no path, because any reader of the transaction is shown it.
    return permitted
        ? null
        : RecordFactory.failure(
            Failure.Cause.NOT_PERMITTED,
            target
                + ": it would now create or delete something that its user may not, such as a list"
                + " entry that no longer exists");
  }
}
