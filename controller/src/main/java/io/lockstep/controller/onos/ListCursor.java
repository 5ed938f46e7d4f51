package io.lockstep.controller.onos;

import com.google.common.collect.Iterators;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.northbound.call.StateStreams;
import java.util.Collections;
import java.util.Iterator;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A stream of what one state held. Each message is made only when its reader can take it. */
final class ListCursor<T> implements StateStreams.Cursor<T> {
  /** What happens after that state. */
  interface News<T> {
    /** Null if this state has nothing more. */
    @Nullable T next(State state) throws Refused;
  }

  private Iterator<T> messages;
  private final @Nullable News<T> news;

  private ListCursor(Iterator<T> messages, @Nullable News<T> news) {
    this.messages = messages;
    this.news = news;
  }

  static <S, T> ListCursor<T> of(Iterable<S> items, Function<S, T> message) {
    return new ListCursor<>(Iterators.transform(items.iterator(), message::apply), null);
  }

  /** A stream that goes on for ever. */
  ListCursor<T> then(News<T> later) {
    return new ListCursor<>(messages, later);
  }

  @Override
  public @Nullable T next(State state) throws Refused {
    if (messages.hasNext()) {
      return messages.next();
    }
    // Or a watch would keep the state that it began with in memory.
    messages = Collections.emptyIterator();
    return news == null ? null : news.next(state);
  }

  @Override
  public boolean isDone() {
    return news == null && !messages.hasNext();
  }
}
