package io.lockstep.controller.onos;

import com.google.common.collect.Iterators;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.northbound.call.StateStreams;
import java.util.Collections;
import java.util.Iterator;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Streams a list from one state, and optionally the later changes. Each message is built only when
 * the client can take it.
 */
final class ListCursor<T> implements StateStreams.Cursor<T> {
  /** The source of the messages that follow the list. */
  interface Updates<T> {
    /** The next message, or null if this state has no more. */
    @Nullable T next(State state) throws Refused;
  }

  private Iterator<T> messages;
  private final @Nullable Updates<T> updates;

  private ListCursor(Iterator<T> messages, @Nullable Updates<T> updates) {
    this.messages = messages;
    this.updates = updates;
  }

  static <S, T> ListCursor<T> of(Iterable<S> items, Function<S, T> message) {
    return new ListCursor<>(Iterators.transform(items.iterator(), message::apply), null);
  }

  /** A stream that continues with later changes, and never ends. */
  ListCursor<T> then(Updates<T> later) {
    return new ListCursor<>(messages, later);
  }

  @Override
  public @Nullable T next(State state) throws Refused {
    if (messages.hasNext()) {
      return messages.next();
    }
    // Drop the iterator, so that a watch does not keep its first state in memory.
    messages = Collections.emptyIterator();
    return updates == null ? null : updates.next(state);
  }

  @Override
  public boolean isDone() {
    return updates == null && !messages.hasNext();
  }
}
