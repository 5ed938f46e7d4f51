package io.lockstep.controller.cluster;

import io.lockstep.api.log.Result;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.state.State;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Provides a state that meets a reader's consistency level. Thread-safe. */
public final class ConsistentReads {
  public sealed interface Level {
    /** The latest commit. */
    record Strong() implements Level {}

    /** At most this many transactions behind the latest. */
    record Bounded(long transactions) implements Level {}

    /** At least as new as the state that a token names. */
    record Session(Token token) implements Level {}

    /** This node's current state, which serves the prefix and eventual levels. */
    record Local() implements Level {}
  }

  /** Identifies a state. The epoch distinguishes a restored cluster from the original. */
  public record Token(long epoch, long version) {
    public static Token of(State state) {
      return new Token(state.cluster().getEpoch(), state.version());
    }

    public static Optional<Token> parse(String text) {
      int dash = text.indexOf('-');
      try {
        return Optional.of(
            new Token(
                Long.parseLong(text.substring(0, Math.max(dash, 0))),
                Long.parseLong(text.substring(dash + 1))));
      } catch (NumberFormatException e) {
        return Optional.empty();
      }
    }

    @Override
    public String toString() {
      return epoch + "-" + version;
    }
  }

  private final LocalNode node;
  private final LeaderLink leader;

  public ConsistentReads(LocalNode node, LeaderLink leader) {
    this.node = node;
    this.leader = leader;
  }

  /**
   * Fails with {@link NoLeader} if no such state is available now, or with {@link Refused} if none
   * ever will be.
   */
  public CompletableFuture<State> at(Level level) {
    if (level instanceof Level.Bounded bounded) {
      // Only a leader with a majority knows the latest transaction, so a bounded read still asks
      // the leader. It saves only the wait for this node to catch up.
      return leader
          .progress()
          .thenCompose(
              progress -> {
                State state = node.replica().state();
                boolean near =
                    progress.getLastTransaction() - state.lastTransaction() <= bounded.transactions;
                return reached(near ? 1 : progress.getVersion());
              });
    }
    if (level instanceof Level.Session session) {
      return reached(1).thenCompose(state -> since(session.token, state));
    }
    return level instanceof Level.Local ? reached(1) : latest();
  }

  public CompletableFuture<State> latest() {
    return leader.progress().thenCompose(progress -> reached(progress.getVersion()));
  }

  /** Completes with a state of at least this version, or fails if this node lags for too long. */
  public CompletableFuture<State> reached(long version) {
    CompletableFuture<State> state = node.replica().reached(version);
    if (!state.isDone()) {
      giveUpLater(state, node.pulse().nanos());
    }
    return state;
  }

  private CompletableFuture<State> since(Token token, State state) {
    // A token from before the cluster was created promises nothing.
    return token.epoch == state.cluster().getEpoch() || token.epoch == 0
        ? reached(token.version)
        : CompletableFuture.failedFuture(
            new Refused(
                Result.Refusal.FAILED_PRECONDITION,
                "the session token is from another cluster, or from before a restore"));
  }

  private void giveUpLater(CompletableFuture<State> state, long start) {
    LeaseTiming timing = node.timing();
    node.pulse()
        .after(
            timing.lease(),
            () -> {
              if (leader.isCutOff()
                  || node.pulse().nanos() - start
                      > timing.leaderTimeout().multipliedBy(3).toNanos()) {
                state.completeExceptionally(
                    new NoLeader("node " + node.id() + " is behind, and has not caught up"));
              } else if (!state.isDone()) {
                giveUpLater(state, start);
              }
            });
  }
}
