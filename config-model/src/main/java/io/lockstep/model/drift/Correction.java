package io.lockstep.model.drift;

import io.lockstep.model.change.Goal;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.Reading;
import io.lockstep.model.schema.Schema;
import java.util.List;

/**
 * The operations that bring a device that has just been read to a {@link Goal}. They hold only what
 * differs. Where the device could not be read, they hold all of the goal that is harmless to send.
 *
 * @param ahead the operations of a separate Set to send first; may be empty
 * @param warnings one line for each place where the device will or may fall short of the goal
 * @param showsGoalValue whether the device shows any value of the goal, and so has not lost
 *     everything
 */
public record Correction(
    List<Operation> ahead,
    List<Operation> operations,
    List<String> warnings,
    boolean showsGoalValue) {
  public static final Correction NONE = new Correction(List.of(), List.of(), List.of(), true);

  public static Correction of(Schema schema, Goal goal, Reading reading) {
    return new Corrector(schema, goal, reading).run();
  }

  public boolean isEmpty() {
    return operations.isEmpty();
  }
}
