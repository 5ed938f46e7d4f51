package io.lockstep.controller.core.proposal;

import io.lockstep.api.log.LogRecord;
import io.lockstep.api.log.StoredProposal;
import io.lockstep.controller.core.format.RecordFactory;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.model.change.Footprint;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.OperationReader;
import io.lockstep.model.change.OperationWriter;
import io.lockstep.model.change.PathSet;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/**
 * Passes on the values beyond the model that withdrawn proposals removed from a device. If a later
 * proposal that was already sent removes the same place, the abort cannot put them back, so the
 * undo of that later proposal must.
 */
final class InheritedMisfits {
  private InheritedMisfits() {}

  /**
   * @param remaining the later proposals that stay, in order
   */
  static List<LogRecord> of(
      State state, String target, List<Transaction> withdrawn, Collection<Long> remaining) {
    List<Operation> unclaimed = new ArrayList<>();
    withdrawn.forEach(each -> unclaimed.addAll(misfits(each.proposal(target))));
    List<LogRecord> records = new ArrayList<>(0);
    for (long index : unclaimed.isEmpty() ? List.<Long>of() : remaining) {
      Transaction heir = state.require(index);
      StoredProposal proposal = heir.proposal(target);
      PathSet overwritten = PathSet.of(Footprint.of(heir.operations(target)));
      List<Operation> inherited =
          unclaimed.stream().filter(misfit -> overwritten.covers(misfit.path())).toList();
      if (proposal.getDispatched() && !inherited.isEmpty()) {
        unclaimed.removeAll(inherited);
        List<Operation> all = new ArrayList<>(misfits(proposal));
        all.addAll(inherited);
        LogRecord.Observed.Builder observed =
            LogRecord.Observed.newBuilder()
                .setAll(proposal.getObservedAll())
                .setMisfitOperations(OperationWriter.write(all));
        records.add(RecordFactory.proposal(index, target, step -> step.setObserved(observed)));
      }
    }
    return records;
  }

  private static List<Operation> misfits(StoredProposal proposal) {
    return OperationReader.read(proposal.getMisfitOperations(), 0);
  }
}
