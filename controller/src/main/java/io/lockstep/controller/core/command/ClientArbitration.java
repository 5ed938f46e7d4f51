package io.lockstep.controller.core.command;

import io.lockstep.api.log.ClientMaster;
import io.lockstep.api.log.LogRecord;
import io.lockstep.api.log.Result;
import io.lockstep.api.log.StoredCluster;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.state.State;
import java.util.List;

/**
 * gNMI's master arbitration among Lockstep's own clients. The cluster counts as one gNMI server, so
 * a role has one master for all targets.
 */
final class ClientArbitration {
  static final int MAX_ROLES = 1_000;

  /** So that a user with limited rights cannot use up the roles of everybody else. */
  static final int MAX_ROLES_OF_A_USER = 16;

  private ClientArbitration() {}

  /** Refuses an election ID below the role's highest, and stores one above it. */
  static List<LogRecord> claim(State state, ClientMaster claim) throws Refused {
    StoredCluster.Builder cluster = state.cluster().toBuilder();
    for (int i = 0; i < cluster.getClientMastersCount(); i++) {
      ClientMaster master = cluster.getClientMasters(i);
      if (master.getRole().equals(claim.getRole()) && master.getUser().equals(claim.getUser())) {
        if (compare(claim, master) < 0) {
          throw new Refused(
              Result.Refusal.PERMISSION_DENIED,
              "the election ID %s is lower than the master's, %s"
                  .formatted(text(claim), text(master)));
        }
        return claim.equals(master) ? List.of() : recorded(cluster.setClientMasters(i, claim));
      }
    }
    int limit = claim.getUser().isEmpty() ? MAX_ROLES : MAX_ROLES_OF_A_USER;
    if (cluster.getClientMastersList().stream()
            .filter(master -> master.getUser().equals(claim.getUser()))
            .count()
        >= limit) {
      throw Refused.limit("the limit of " + limit + " roles for master arbitration is reached");
    }
    return recorded(cluster.addClientMasters(claim));
  }

  private static List<LogRecord> recorded(StoredCluster.Builder cluster) {
    return List.of(LogRecord.newBuilder().setCluster(cluster).build());
  }

  private static int compare(ClientMaster one, ClientMaster other) {
    int order = Long.compareUnsigned(one.getHigh(), other.getHigh());
    return order != 0 ? order : Long.compareUnsigned(one.getLow(), other.getLow());
  }

  private static String text(ClientMaster id) {
    return Long.toUnsignedString(id.getHigh()) + ":" + Long.toUnsignedString(id.getLow());
  }
}
