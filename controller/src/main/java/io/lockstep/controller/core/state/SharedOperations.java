package io.lockstep.controller.core.state;

import com.google.protobuf.ByteString;
import io.lockstep.api.log.LogRecord;
import io.lockstep.api.log.LogRecord.ProposalMoved;
import io.lockstep.api.log.StoredProposal;
import io.lockstep.api.v1.PhaseState;
import java.util.ArrayList;
import java.util.List;

/**
 * Keeps one copy of a change for many targets. In records and snapshots, a proposal leaves out the
 * operations that equal those of the proposal before it. In memory, the two then share them.
 */
public final class SharedOperations {
  /** The first format level at which operations are left out. */
  private static final int FORMAT = 2;

  private SharedOperations() {}

  /** The proposals as a record or a snapshot holds them. */
  public static List<StoredProposal> omitRepeats(State state, List<StoredProposal> proposals) {
    if (proposals.size() == 1 || state.format() < FORMAT) {
      return proposals;
    }
    List<StoredProposal> shortened = new ArrayList<>(proposals.size());
    StoredProposal previous = StoredProposal.getDefaultInstance();
    for (StoredProposal proposal : proposals) {
      StoredProposal.Builder next = proposal.toBuilder();
      if (repeats(previous.getRequestedOperations(), proposal.getRequestedOperations())) {
        next.clearRequestedOperations().setRepeatsRequested(true);
      }
      if (repeats(previous.getEffectiveOperations(), proposal.getEffectiveOperations())) {
        next.clearEffectiveOperations().setRepeatsEffective(true);
      }
      if (repeats(previous.getInverseOperations(), proposal.getInverseOperations())) {
        next.clearInverseOperations().setRepeatsInverse(true);
      }
      shortened.add(next.build());
      previous = proposal;
    }
    return shortened;
  }

  /** Fills in what {@link #omitRepeats} left out of a proposal. */
  static StoredProposal restore(StoredProposal previous, StoredProposal proposal) {
    StoredProposal.Builder whole = proposal.toBuilder();
    if (proposal.getRepeatsRequested()) {
      whole.clearRepeatsRequested().setRequestedOperations(previous.getRequestedOperations());
    }
    if (proposal.getRepeatsEffective()) {
      whole.clearRepeatsEffective().setEffectiveOperations(previous.getEffectiveOperations());
    }
    if (proposal.getRepeatsInverse()) {
      whole.clearRepeatsInverse().setInverseOperations(previous.getInverseOperations());
    }
    return whole.build();
  }

  /** The record that ends a proposal's validation, without its verdict if that is a repeat. */
  public static LogRecord omitRepeat(State state, Transaction transaction, LogRecord record) {
    ProposalMoved move = record.getProposal();
    int place = transaction.proposals().rank(move.getTarget());
    if (place == 0 || !move.hasValidated() || state.format() < FORMAT) {
      return record;
    }
    StoredProposal previous = transaction.proposals().values().get(place - 1);
    return previous.getState() == PhaseState.COMPLETE
            && move.getValidated().equals(verdictOf(previous))
        ? LogRecord.newBuilder()
            .setProposal(
                move.toBuilder().setValidated(LogRecord.Verdict.newBuilder().setRepeats(true)))
            .build()
        : record;
  }

  /** A validation's verdict, or the one that it repeats. */
  static LogRecord.Verdict verdict(Transaction transaction, ProposalMoved move) {
    int place = transaction.proposals().rank(move.getTarget());
    return move.getValidated().getRepeats()
        ? verdictOf(transaction.proposals().values().get(place - 1))
        : move.getValidated();
  }

  /** The verdict that a validated proposal holds. */
  public static LogRecord.Verdict verdictOf(StoredProposal proposal) {
    LogRecord.Verdict.Builder verdict =
        LogRecord.Verdict.newBuilder().setInverseOperations(proposal.getInverseOperations());
    if (proposal.hasEffectiveOperations()) {
      verdict.setEffectiveOperations(proposal.getEffectiveOperations());
    }
    return verdict.build();
  }

  private static boolean repeats(ByteString previous, ByteString operations) {
    return !operations.isEmpty() && operations.equals(previous);
  }
}
