package io.lockstep.controller.northbound;

import static java.util.Objects.requireNonNull;

import io.lockstep.api.log.Result;
import io.lockstep.api.v1.Event;
import io.lockstep.controller.core.Refused;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.security.Access;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A place in the event feed. It never skips: an event that is gone ends the stream. */
public final class EventCursor implements Streams.Cursor<Event> {
  private final long end;
  private final Function<State, Access> access;
  private long next;

  /**
   * @param end the sequence before which to stop
   * @param access says which events the reader sees; the others are passed over
   */
  public EventCursor(long first, long end, Function<State, Access> access) {
    this.access = access;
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
    long last = Math.min(end, state.events().next());
    if (next >= last) {
      return null;
    }
    Access reader = access.apply(state);
    Event event = null;
    while (event == null && next < last) {
      event = reader.event(requireNonNull(state.events().get(next++)));
    }
    return event;
  }

  @Override
  public boolean isDone() {
    return next >= end;
  }
}
