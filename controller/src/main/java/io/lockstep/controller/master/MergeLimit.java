package io.lockstep.controller.master;

import io.lockstep.controller.core.proposal.ProposalGroup;
import io.lockstep.southbound.WriteOutcome;

/**
 * How many proposals the next Set to a device may carry. The refusal of a merged Set does not say
 * which proposal is at fault, so the limit is halved until that proposal is refused alone. It
 * doubles with each Set that the device accepts. Owned by the master's loop.
 */
final class MergeLimit {
  private int most = ProposalGroup.MOST_MEMBERS;
  private boolean wasUnanswered;

  int most() {
    return most;
  }

  /** Notes the outcome of a Set that carried this many proposals. */
  void note(WriteOutcome.Kind outcome, int proposals) {
    switch (outcome) {
      case ACCEPTED -> {
        most = Math.min(2 * most, ProposalGroup.MOST_MEMBERS);
        wasUnanswered = false;
      }
      case REFUSED -> most = proposals > 1 ? proposals / 2 : 1;
      case TIMED_OUT, DISCONNECTED -> {
        // The first retry stays whole, since its read may show that the Set took effect. After
        // that the Set may be crashing the device, and halving would crash it again and again.
        most = wasUnanswered ? 1 : most;
        wasUnanswered = true;
      }
      case BUSY, DENIED, WITHHELD, UNREACHABLE -> {}
    }
  }
}
