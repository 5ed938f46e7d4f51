package io.lockstep.controller.northbound.service;

import io.lockstep.api.log.Result;
import io.lockstep.api.v1.Event;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.query.TargetHistory;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.northbound.call.StateStreams;
import io.lockstep.controller.security.authorization.AuthorizedState;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A position in the event feed. It never skips silently: a pruned event ends the stream. */
public final class EventCursor implements StateStreams.Cursor<Event> {
  private final long end;
  private final Function<State, AuthorizedState> access;
  private long next;

  /**
   * Before this sequence number, events whose visibility is no longer known are skipped without an
   * error, because the client asked only for whatever is still retained.
   */
  private long strictFrom;

  /** The client named no position and has been sent nothing, so pruning has cost it no event. */
  private boolean unpositioned;

  /**
   * @param end the sequence number at which to stop (exclusive)
   * @param access decides which events the client may see; the others are skipped
   */
  public EventCursor(long first, long end, Function<State, AuthorizedState> access) {
    this.access = access;
    this.next = first;
    this.end = end;
  }

  /** Starts at the oldest retained event whose visibility to the client is still known. */
  static EventCursor oldest(State state, long end, Function<State, AuthorizedState> access) {
    EventCursor cursor = new EventCursor(state.events().first(), end, access);
    cursor.strictFrom = state.events().next();
    cursor.unpositioned = true;
    return cursor;
  }

  @Override
  public @Nullable Event next(State state) throws Refused {
    if (unpositioned) {
      next = Math.max(next, state.events().first());
    }
    if (next < state.events().first()) {
      throw tooOld("the oldest is " + state.events().first());
    }
    long last = Math.min(end, state.events().next());
    if (next >= last) {
      return null;
    }
    AuthorizedState reader = access.apply(state);
    Event event = null;
    while (event == null && next < last) {
      Event kept = state.events().get(next);
      if (next >= strictFrom && !reader.isVisibilityKnown(kept)) {
        long onward = next;
        while (onward < state.events().next()
            && !reader.isVisibilityKnown(state.events().get(onward))) {
          onward++;
        }
        throw tooOld("go on at " + onward);
      }
      event = reader.event(kept);
      next++;
    }
    unpositioned &= event == null;
    return event;
  }

  private Refused tooOld(String advice) {
    return new Refused(
        Result.Refusal.OUT_OF_RANGE,
        "event %d is %s; %s".formatted(next, TargetHistory.TOO_OLD, advice));
  }

  @Override
  public boolean isDone() {
    return next >= end;
  }
}
