package io.lockstep.simulator;

import io.grpc.Status;
import io.grpc.StatusException;
import io.lockstep.api.gnmi.SetRequest;
import io.lockstep.api.gnmi.ext.Extension;
import io.lockstep.api.gnmi.ext.MasterArbitration;
import io.lockstep.api.gnmi.ext.Uint128;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/**
 * gNMI's master arbitration: the highest election ID seen for each role. Guarded by the {@link
 * Datastore}'s lock.
 */
final class ElectionIds {
  private static final int MAX_ROLES = 64;

  private final Map<String, Uint128> masters = new HashMap<>(2);

  static Optional<MasterArbitration> claim(SetRequest set) {
    MasterArbitration last = null;
    for (Extension extension : set.getExtensionList()) {
      last = extension.hasMasterArbitration() ? extension.getMasterArbitration() : last;
    }
    return Optional.ofNullable(last);
  }

  /** A Set without the extension always passes. */
  void admit(SetRequest set) throws StatusException {
    MasterArbitration claim = claim(set).orElse(null);
    if (claim == null) {
      return;
    }
    if (!claim.hasElectionId()) {
      throw Status.INVALID_ARGUMENT
          .withDescription("arbitration needs an election ID")
          .asException();
    }
    Uint128 given = claim.getElectionId();
    Uint128 master = masters.get(claim.getRole().getId());
    if (master == null && masters.size() == MAX_ROLES) {
      throw Status.INVALID_ARGUMENT
          .withDescription("the device knows at most " + MAX_ROLES + " roles")
          .asException();
    }
    if (master != null && compare(given, master) < 0) {
      throw Status.PERMISSION_DENIED
          .withDescription(
              "election ID %s is lower than the master's, %s".formatted(text(given), text(master)))
          .asException();
    }
    masters.put(claim.getRole().getId(), given);
  }

  void forget() {
    masters.clear();
  }

  private static int compare(Uint128 a, Uint128 b) {
    int order = Long.compareUnsigned(a.getHigh(), b.getHigh());
    return order != 0 ? order : Long.compareUnsigned(a.getLow(), b.getLow());
  }

  private static String text(Uint128 id) {
    return Long.toUnsignedString(id.getHigh()) + ":" + Long.toUnsignedString(id.getLow());
  }
}
