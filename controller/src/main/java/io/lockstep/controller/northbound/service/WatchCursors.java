package io.lockstep.controller.northbound.service;

import io.lockstep.api.v1.Event;
import io.lockstep.api.v1.Phase;
import io.lockstep.api.v1.PhaseState;
import io.lockstep.api.v1.Transaction;
import io.lockstep.api.v1.TransactionStatus;
import io.lockstep.controller.core.query.Lookup;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.northbound.call.StateStreams;
import io.lockstep.controller.northbound.view.TransactionViews;
import io.lockstep.controller.security.authorization.AuthorizedState;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The cursors behind WatchTransactions and WatchRollout. */
final class WatchCursors {
  private WatchCursors() {}

  /** Sends one transaction each time its view changes, until it has ended. */
  static StateStreams.Cursor<Transaction> one(long index, Function<State, AuthorizedState> viewer) {
    return untilEnd(
        state -> {
          AuthorizedState access = viewer.apply(state);
          return TransactionViews.withAllProposals(access, access.transaction(index), false)
              .build();
        },
        Transaction::hasFinished);
  }

  /** Builds the view of one transaction or rollout. */
  interface Viewer<T> {
    T view(State state) throws Refused;
  }

  /** Sends a view each time it changes, until one is the last. */
  static <T> StateStreams.Cursor<T> untilEnd(Viewer<T> viewer, Predicate<T> isLast) {
    return new StateStreams.Cursor<>() {
      private @Nullable T sent;

      @Override
      public @Nullable T next(State state) throws Refused {
        if (isDone()) {
          return null;
        }
        T view = viewer.view(state);
        if (view.equals(sent)) {
          return null;
        }
        sent = view;
        return view;
      }

      @Override
      public boolean isDone() {
        return sent != null && isLast.test(sent);
      }
    };
  }

  /** Sends each change of a transaction's status after the given state, from the event feed. */
  static StateStreams.Cursor<Transaction> all(
      State start, Function<State, AuthorizedState> viewer) {
    EventCursor events = new EventCursor(start.events().next(), Long.MAX_VALUE, viewer);
    return new StateStreams.Cursor<>() {
      @Override
      public @Nullable Transaction next(State state) throws Refused {
        for (Event event = events.next(state); event != null; event = events.next(state)) {
          if (event.hasTransaction()) {
            var transaction = Lookup.transaction(state, event.getTransaction().getIndex());
            return asOf(
                    TransactionViews.summary(viewer.apply(state), transaction),
                    event.getTransaction().getStatus())
                .build();
          }
        }
        return null;
      }

      @Override
      public boolean isDone() {
        return false;
      }
    };
  }

  /**
   * Rewinds a view to an event's status. One entry can pass several phases, so the state is usually
   * ahead of the event.
   */
  private static Transaction.Builder asOf(Transaction.Builder view, TransactionStatus status) {
    if (status == TransactionStatus.APPLIED || status == TransactionStatus.ABORTED) {
      return view;
    }
    view.setStatus(status).clearFailure().clearFinished().clearRolledBackBy();
    return switch (status) {
      case VALIDATED -> view.setPhase(Phase.VALIDATE).setState(PhaseState.COMPLETE);
      case COMMITTED -> view.setPhase(Phase.COMMIT).setState(PhaseState.COMPLETE);
      default -> view.setPhase(Phase.INITIALIZE).setState(PhaseState.IN_PROGRESS);
    };
  }
}
