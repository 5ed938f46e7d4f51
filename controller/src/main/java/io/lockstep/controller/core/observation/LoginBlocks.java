package io.lockstep.controller.core.observation;

import io.lockstep.api.log.LogRecord;
import io.lockstep.api.log.RefusedLogin;
import io.lockstep.controller.core.format.FormatLevel;
import io.lockstep.controller.core.format.RecordFactory;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import java.util.ArrayList;
import java.util.List;

/** Notes on a target the password that its device has refused, for every node to see. */
public final class LoginBlocks {
  private LoginBlocks() {}

  /**
   * The target also shows the refusal, whichever call met it. That makes its master probe the
   * device, and so ends by itself once a login works.
   */
  public static List<LogRecord> reported(State state, Target target, RefusedLogin refusal) {
    if (state.format() < FormatLevel.REFUSED_LOGINS
        || refusal.equals(target.stored().getRefusedLogin())) {
      return List.of();
    }
    List<LogRecord> records = new ArrayList<>();
    records.add(RecordFactory.target(target.name(), change -> change.setRefusedLogin(refusal)));
    if (target.link().getSilence().isEmpty()) {
      records.addAll(
          RecordFactory.link(
              target, target.link().toBuilder().setSilence(refusal.getReason()).build()));
    }
    return records;
  }
}
