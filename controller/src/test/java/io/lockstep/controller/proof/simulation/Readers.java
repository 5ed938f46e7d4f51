package io.lockstep.controller.proof.simulation;

import static io.lockstep.controller.proof.Promise.OUTBOX;
import static io.lockstep.controller.proof.Promise.READS;

import io.lockstep.api.v1.Event;
import io.lockstep.controller.cluster.ConsistentReads;
import io.lockstep.controller.cluster.Schemas;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.northbound.service.EventCursor;
import io.lockstep.controller.proof.Commands;
import io.lockstep.controller.security.authorization.AuthorizedState;
import io.lockstep.controller.security.authorization.Caller;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;

/** Clients that read, at each level and from any node, and a consumer of events that crashes. */
final class Readers {
  private static final String CONSUMER = "billing";

  private final Cluster cluster;
  private final Scheduler scheduler;

  /** The token from the newest answer that the session has received. */
  private ConsistentReads.Token token = new ConsistentReads.Token(0, 0);

  /** The last event that the consumer has dealt with, and the last that it has acknowledged. */
  private long handled;

  private long acknowledged;

  Readers(Cluster cluster) {
    this.cluster = cluster;
    this.scheduler = cluster.scheduler;
  }

  void act() {
    for (FakeNode node : cluster.running()) {
      read(node);
      if (scheduler.oneIn(4)) {
        consume(node);
      }
    }
  }

  private void read(FakeNode node) {
    State latest = cluster.commitChecker.seen();
    switch (scheduler.below(4)) {
      case 0 ->
          read(
              node,
              new ConsistentReads.Level.Strong(),
              state -> state.version() >= latest.version());
      case 1 -> {
        int bound = scheduler.below(3);
        read(
            node,
            new ConsistentReads.Level.Bounded(bound),
            state -> latest.lastTransaction() - state.lastTransaction() <= bound);
      }
      case 2 -> {
        ConsistentReads.Token had = token;
        read(
            node,
            new ConsistentReads.Level.Session(had),
            state -> state.version() >= had.version());
      }
      default -> {
        boolean answered = read(node, new ConsistentReads.Level.Local(), State::isCreated).isDone();
        READS.require(
            answered || !node.state().isCreated(), () -> node.id() + " does not answer locally");
      }
    }
  }

  /** Whatever the level, the answer is a state that the log has had after a whole entry. */
  private CompletableFuture<Void> read(
      FakeNode node, ConsistentReads.Level level, Predicate<State> fresh) {
    return node.reads()
        .at(level)
        .thenAccept(
            state ->
                scheduler.check(
                    () -> {
                      scheduler.count("read: " + level.getClass().getSimpleName());
                      READS.require(
                          cluster.commitChecker.hasHad(state), () -> "half an entry is read");
                      READS.require(
                          fresh.test(state),
                          () -> node.id() + " answers " + level + " at version " + state.version());
                      token =
                          state.version() > token.version()
                              ? ConsistentReads.Token.of(state)
                              : token;
                    }));
  }

  /** Starts afresh from the position in the log, as after a crash, and may not acknowledge. */
  private void consume(FakeNode node) {
    State state = node.state();
    long position = Objects.requireNonNullElse(state.consumers().get(CONSUMER), 0L);
    OUTBOX.require(position <= acknowledged, () -> "the position moved by itself to " + position);
    long last = handle(state, position);
    if (last > position && !scheduler.oneIn(3)) {
      acknowledged = Math.max(acknowledged, last);
      node.link()
          .decide(Commands.acknowledge(CONSUMER, last).build())
          .thenAccept(result -> scheduler.check(() -> requirePosition(last)));
    }
  }

  /** Reads some events, requires that none is skipped, and returns the new position. */
  private long handle(State state, long position) {
    EventCursor cursor =
        new EventCursor(
            position + 1,
            position + 2 + scheduler.below(60),
            now -> new AuthorizedState(Caller.ANYBODY, now, new Schemas()));
    long last = position;
    try {
      for (Event event = cursor.next(state); event != null; event = cursor.next(state)) {
        Event due = cluster.commitChecker.events().get((int) last++);
        OUTBOX.require(event.equals(due), () -> "another event in place of " + due);
        scheduler.count(last <= handled ? "event seen again" : "event seen");
        handled = Math.max(handled, last);
      }
      return last;
    } catch (Refused tooOld) {
      OUTBOX.require(position + 1 < state.events().first(), tooOld::getMessage);
      scheduler.count("consumer told of a gap");
      return state.events().first() - 1;
    }
  }

  private void requirePosition(long sequence) {
    long position = cluster.commitChecker.latest().consumers().require(CONSUMER);
    OUTBOX.require(position >= sequence, () -> "the position went back to " + position);
  }
}
