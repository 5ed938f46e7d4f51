package io.lockstep.controller.northbound;

import io.lockstep.api.log.Result;
import io.lockstep.api.v1.Event;
import io.lockstep.controller.core.Refused;
import io.lockstep.controller.core.state.State;
import org.jspecify.annotations.Nullable;

/** A place in the event feed. It never skips: an event that is gone ends the stream. */
public final class EventCursor implements Streams.Cursor<Event> {
  private final long end;
  private long next;

  /**
   * @param end the sequence before which to stop
   */
  public EventCursor(long first, long end) {
    this.next = first;
    this.end = end;
  }

  @Override
  public @Nullable Event next(State state) throws Refused {
    if (next < state.events().first()) {
      throw new Refused(
          Result.Refusal.OUT_OF_RANGE,
          "event %d is older than the history that is kept (--history); the oldest is %d"
              .formatted(next, state.events().first()));
    }
    return next < Math.min(end, state.events().next()) ? state.events().get(next++) : null;
  }

  @Override
  public boolean isDone() {
    return next >= end;
  }
}
