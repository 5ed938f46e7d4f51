package io.lockstep.controller.cluster;

import io.lockstep.api.log.Command;
import io.lockstep.api.v1.TransactionType;
import io.lockstep.controller.cluster.CommandQueue.Waiting;
import io.lockstep.model.RequestWork;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Hands a batch's commands to the core, which has no clock and decides them one after the other.
 * The feed ends early when time is up, and opens a budget of work for each change.
 */
final class BatchFeed implements Iterator<Command>, AutoCloseable {
  /** About four times what validating an OpenConfig switch takes. */
  private static final long STEPS_PER_BYTE = 2;

  private final List<Waiting> batch;
  private final BooleanSupplier hasTime;
  private int next;
  private @Nullable RequestWork work;

  /**
   * @param hasTime not asked for the first command
   */
  BatchFeed(List<Waiting> batch, BooleanSupplier hasTime) {
    this.batch = batch;
    this.hasTime = hasTime;
  }

  @Override
  public boolean hasNext() {
    return next < batch.size() && (next == 0 || hasTime.getAsBoolean());
  }

  @Override
  public Command next() {
    if (next == batch.size()) {
      throw new NoSuchElementException();
    }
    close();
    Command command = batch.get(next++).command();
    // An undo validates accepted transactions again, and must not fail for their combined cost.
    if (command.hasSubmit() && command.getSubmit().getType() == TransactionType.CHANGE) {
      work = RequestWork.open(STEPS_PER_BYTE * command.getSerializedSize());
    }
    return command;
  }

  @Override
  public void close() {
    if (work != null) {
      work.close();
      work = null;
    }
  }
}
