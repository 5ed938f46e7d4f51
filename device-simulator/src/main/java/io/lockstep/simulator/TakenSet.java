package io.lockstep.simulator;

import io.lockstep.api.gnmi.SetRequest;
import io.lockstep.api.gnmi.ext.MasterArbitration;
import io.lockstep.api.gnmi.ext.Uint128;

/** A Set that a device applied, as it arrived. */
public record TakenSet(SetRequest request) {
  /** The Set's election ID, or all zeros if it had none. */
  public Uint128 electionId() {
    return ElectionIds.claim(request)
        .orElse(MasterArbitration.getDefaultInstance())
        .getElectionId();
  }

  /** Whether it holds no operation, as a master's announcement does. */
  public boolean isEmpty() {
    return request.getDeleteCount() + request.getReplaceCount() + request.getUpdateCount() == 0;
  }
}
