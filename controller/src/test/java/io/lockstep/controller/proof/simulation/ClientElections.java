package io.lockstep.controller.proof.simulation;

import static io.lockstep.controller.proof.Promise.FENCING;

import io.lockstep.api.log.ClientMaster;
import io.lockstep.api.log.Result;
import java.util.Map;
import java.util.TreeMap;

/**
 * A naive model of master arbitration among clients: along the log, the election IDs of accepted
 * changes never fall, and no client is denied unless another has claimed a higher ID.
 */
final class ClientElections {
  private final Map<Long, Long> idByTransaction = new TreeMap<>();
  private long highest = 1;

  /** The claim of a client that has just won an election, or with a lag, of a deposed one. */
  ClientMaster claim(boolean newElection, int lag) {
    highest += newElection ? 1 : 0;
    return ClientMaster.newBuilder().setLow(Math.max(0, highest - lag)).build();
  }

  void answered(ClientMaster claim, Result result) {
    if (result.getRefusal() == Result.Refusal.PERMISSION_DENIED) {
      FENCING.require(claim.getLow() < highest, () -> "the newest client was denied: " + result);
    } else if (result.getRefusal() == Result.Refusal.NONE) {
      idByTransaction.put(result.getTransaction(), claim.getLow());
      FENCING.require(
          idByTransaction.values().stream()
              .sorted()
              .toList()
              .equals(idByTransaction.values().stream().toList()),
          () -> "a deposed client has written: " + idByTransaction);
    }
  }
}
