package io.lockstep.controller.core.observation;

import io.lockstep.api.log.LogRecord;
import io.lockstep.api.log.RefusedLogin;
import io.lockstep.controller.core.format.FormatLevel;
import io.lockstep.controller.core.format.RecordFactory;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import java.util.ArrayList;
import java.util.List;

/** Records on a target that its device refused a password, so that no node tries it again. */
public final class LoginBlocks {
  private LoginBlocks() {}

  /**
   * Also marks the target as not answering, whichever call was refused. The master then probes the
   * device, which clears the mark once a login works.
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
