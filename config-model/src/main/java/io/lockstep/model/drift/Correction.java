package io.lockstep.model.drift;

import io.lockstep.model.change.Goal;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.Reading;
import io.lockstep.model.schema.Schema;
import java.util.List;

/**
 * What to send a device that has just been read, for it to reach a {@link Goal}: only what differs.
 * Where it could not be read, all of the goal that can be sent without harm.
 *
 * @param ahead a Set to send first, or nothing
 * @param warnings where the device will fall short of the goal, or may, one line each
 * @param witnessed whether the device shows any value of the goal, and so has not lost everything
 */
public record Correction(
    List<Operation> ahead, List<Operation> operations, List<String> warnings, boolean witnessed) {
  public static final Correction NONE = new Correction(List.of(), List.of(), List.of(), true);

  public static Correction of(Schema schema, Goal goal, Reading reading) {
    return new Corrector(schema, goal, reading).run();
  }

  public boolean isEmpty() {
    return operations.isEmpty();
  }
}
