package io.lockstep.controller.cluster;

import io.lockstep.api.log.Command;
import io.lockstep.api.log.Entry;
import io.lockstep.api.log.Frame;
import io.lockstep.api.log.Result;
import io.lockstep.api.log.StoredKey;
import io.lockstep.controller.cluster.CommandQueue.Waiting;
import io.lockstep.controller.core.command.Decider;
import io.lockstep.controller.core.format.FormatLevel;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.state.Backup;
import io.lockstep.controller.core.state.State;
import io.lockstep.model.Budget;
import java.time.Duration;
import java.util.List;
import java.util.ListIterator;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The leader's main loop: takes the waiting commands, decides them, and appends one entry. An
 * instance serves one term of the log, and ends as soon as the outcome of an append is unknown.
 *
 * <p>Any thread may submit. Everything else runs on the deciding loop.
 */
final class Sequencer {
  private static final Logger LOG = LoggerFactory.getLogger(Sequencer.class);

  /**
   * An idle leader writes an empty entry this often. A restarted cluster's clock continues from the
   * last entry, so this bounds the time that a restart takes from running timers.
   */
  private static final Duration CLOCK_CHECKPOINT = Duration.ofSeconds(5);

  /** The same while a transaction has not ended, because its timers may be short. */
  private static final Duration BUSY_CLOCK_CHECKPOINT = Duration.ofSeconds(1);

  /**
   * After this much deciding, the rest of a batch waits for the next entry. So a user's costly
   * commands take turns with those of other users and of the nodes.
   */
  private static final Duration DECIDING_TIME = Duration.ofMillis(500);

  private final LocalNode node;
  private final long term;
  private final Decider decider;
  private final LeadershipProof leadershipProof;
  private final EventLoop loop;
  private final CommandQueue commandQueue;

  /**
   * Unlike the node's clock, this one does not lose the time that each entry takes to replicate.
   */
  private final ClusterClock clock;

  private State state;

  Sequencer(
      LocalNode node, long term, Decider decider, LeadershipProof leadershipProof, EventLoop loop) {
    this.node = node;
    this.term = term;
    this.decider = decider;
    this.leadershipProof = leadershipProof;
    this.loop = loop;
    this.commandQueue = new CommandQueue(loop, node.replica()::state, this::drain);
    this.state = node.replica().state();
    this.clock =
        new ClusterClock(node.pulse()::nanos, Math.max(state.time(), node.clock().millis()));
  }

  /**
   * Appends the term's first entry, which creates the cluster if need be and is otherwise empty. It
   * advances the state's version, so entries of earlier leaders that reach the log later are
   * ignored.
   */
  CompletableFuture<State> open(ClusterSource source) {
    CompletableFuture<State> opened = new CompletableFuture<>();
    loop.execute(
        () -> {
          if (state.isCreated()) {
            open(List.of(), node.nextEntryId(), opened);
          } else {
            create(source, opened);
          }
        });
    return opened;
  }

  private void create(ClusterSource source, CompletableFuture<State> opened) {
    long entryId = node.nextEntryId();
    Consumer<@Nullable Backup> then =
        backup -> {
          List<Command> commands = source.commands();
          if (backup != null) {
            state = backup.contents();
            commands = commands.stream().map(backup::describeIn).toList();
          }
          open(commands, entryId, opened);
        };
    new BackupAppender(source, node.log(), loop, entryId, then, this::end).start();
  }

  private void open(List<Command> commands, long entryId, CompletableFuture<State> opened) {
    Entry entry;
    try {
      entry = decider.decide(state, commands, clock.millis(), loop.millis()).entry();
    } catch (ModelPending pending) {
      // Raising the format of a restored backup needs the backup's models.
      pending.whenLoaded(
          () ->
              loop.execute(
                  () -> {
                    if (!isOver()) {
                      open(commands, entryId, opened);
                    }
                  }));
      return;
    }
    append(entryId, entry, state.replay(entry))
        .whenComplete(
            (after, failure) -> {
              if (failure == null) {
                opened.complete(after);
              }
              commandQueue.release();
            });
  }

  CompletableFuture<Result> submit(Command command) {
    Waiting waiting = new Waiting(command, new CompletableFuture<>());
    return switch (commandQueue.add(waiting)) {
      case TAKEN -> waiting.result();
      case FULL -> CompletableFuture.completedFuture(resultWhenFull(command.getIdempotency()));
      case CLOSED -> CompletableFuture.failedFuture(lostTheLead());
    };
  }

  /**
   * Answers a command when the queue is full. A refusal promises that nothing was done, so if an
   * earlier attempt is already in the log, that attempt's result is returned instead.
   */
  private Result resultWhenFull(Command.Idempotency idempotency) {
    State replicated = node.replica().state();
    try {
      StoredKey earlier = Decider.earlierTry(replicated, idempotency);
      if (earlier != null) {
        return Result.newBuilder()
            .setTransaction(earlier.getTransaction())
            .setVersion(replicated.version())
            .build();
      }
    } catch (Refused reused) {
      return reused.result();
    }
    return refusal(
        Result.Refusal.RESOURCE_EXHAUSTED,
        "the leader is overloaded: the limit of %d waiting requests or %d MiB is reached"
            .formatted(CommandQueue.MAX_WAITING, CommandQueue.MAX_WAITING_BYTES >> 20));
  }

  boolean isOver() {
    return commandQueue.isClosed() || node.log().leadingTerm() != term;
  }

  void end() {
    answer(commandQueue.close(), null);
  }

  private void drain() {
    List<Waiting> batch = commandQueue.take();
    if (batch.isEmpty()) {
      return;
    }
    long start = loop.nanos();
    Decider.Decision decision = decide(batch);
    if (decision.entry().getRecordsCount() == 0 && isCheckpointDue(decision.entry())) {
      append(node.nextEntryId(), decision.entry(), state.replay(decision.entry()))
          .whenComplete(
              (after, failure) -> {
                commandQueue.release();
                answer(batch, failure == null ? decision : null);
              });
      return;
    }
    if (decision.entry().getRecordsCount() == 0) {
      // Even a refusal must not come from a deposed leader's stale state.
      CompletableFuture<Void> proof =
          batch.stream().allMatch(waiting -> waiting.command().hasTick())
              ? CompletableFuture.allOf()
              : leadershipProof.prove();
      proof.whenComplete(
          (done, failure) -> answer(batch, failure == null && !isOver() ? decision : null));
      commandQueue.release();
      return;
    }
    long decided = loop.nanos();
    long begun = decision.state().lastTransaction() - state.lastTransaction();
    append(node.nextEntryId(), decision.entry(), decision.state())
        .whenComplete(
            (after, failure) -> {
              commandQueue.release();
              if (failure == null) {
                Duration replicating = Duration.ofNanos(loop.nanos() - decided);
                node.reportCost(
                    new EntryTiming(begun, Duration.ofNanos(decided - start), replicating));
              }
              answer(batch, failure == null ? decision : null);
            });
  }

  private boolean isCheckpointDue(Entry entry) {
    boolean busy = !state.open().isEmpty() || !state.unconfirmed().isEmpty();
    Duration interval = busy ? BUSY_CLOCK_CHECKPOINT : CLOCK_CHECKPOINT;
    return state.format() >= FormatLevel.ELAPSED_TIME
        && entry.getTime() - state.time() >= interval.toMillis();
  }

  /**
   * Decides a batch. A command that throws, because of a bug or its cost, is refused and removed
   * from the batch, so that it cannot block the others. A command whose model is still loading is
   * removed, and resubmitted once the model has loaded. So are the commands for which no time is
   * left.
   */
  private Decider.Decision decide(List<Waiting> batch) {
    long now = clock.millis();
    long timeOfDay = loop.millis();
    try {
      Decider.Decision decision = decide(state, new BatchFeed(batch, timeLimit()), now, timeOfDay);
      postpone(batch.subList(decision.results().size(), batch.size()));
      return decision;
    } catch (ModelPending pending) {
      LOG.debug("A command waits for its model");
    } catch (Budget.Spent spent) {
      LOG.debug("A command has spent its budget");
    } catch (RuntimeException | StackOverflowError bug) {
      LOG.error("A command could not be decided", bug);
    }
    State scratch = state;
    BooleanSupplier hasTime = timeLimit();
    Waiting first = batch.get(0);
    for (ListIterator<Waiting> each = batch.listIterator(); each.hasNext(); ) {
      Waiting waiting = each.next();
      if (!waiting.equals(first) && !hasTime.getAsBoolean()) {
        postpone(batch.subList(each.previousIndex(), batch.size()));
        break;
      }
      try {
        scratch = decide(scratch, new BatchFeed(List.of(waiting), hasTime), now, timeOfDay).state();
      } catch (ModelPending pending) {
        each.remove();
        pending.whenLoaded(() -> submitAgain(waiting));
      } catch (Budget.Spent spent) {
        each.remove();
        waiting.result().complete(refusal(Result.Refusal.INVALID_ARGUMENT, spent.reason()));
      } catch (RuntimeException | StackOverflowError bug) {
        each.remove();
        waiting
            .result()
            .complete(
                refusal(
                    Result.Refusal.INTERNAL, "a fault in Lockstep; nothing was changed: " + bug));
      }
    }
    return decide(state, new BatchFeed(batch, () -> true), now, timeOfDay);
  }

  private Decider.Decision decide(State before, BatchFeed feed, long now, long timeOfDay) {
    try (feed) {
      return decider.decide(before, () -> feed, now, timeOfDay);
    }
  }

  /** True until the time for deciding has passed. */
  private BooleanSupplier timeLimit() {
    long start = loop.nanos();
    return () -> loop.nanos() - start < DECIDING_TIME.toNanos();
  }

  /** Moves the end of a batch back to the queue. */
  private void postpone(List<Waiting> undecided) {
    if (!commandQueue.putBack(undecided)) {
      answer(undecided, null);
    }
    undecided.clear();
  }

  private void submitAgain(Waiting waiting) {
    submit(waiting.command())
        .whenComplete(
            (result, failure) -> {
              if (failure == null) {
                waiting.result().complete(result);
              } else {
                waiting.result().completeExceptionally(failure);
              }
            });
  }

  private CompletableFuture<State> append(long entryId, Entry entry, State after) {
    node.replica().expect(entryId, after);
    if (state.format() < FormatLevel.ELAPSED_TIME) {
      // This entry's time came from the wall clock or from a backup.
      clock.set(after.time());
    }
    state = after;
    // Each frame is dropped as it is sent, so that a large entry is not in memory twice.
    Queue<Frame> frames = EntryFrames.split(entryId, after.format(), entry);
    CompletableFuture<Void> appended = CompletableFuture.allOf();
    for (int left = frames.size(); left > 0; left--) {
      appended = appended.thenCompose(sent -> node.log().append(frames.remove().toByteString()));
    }
    return appended.handle(
        (done, failure) -> {
          if (failure != null || !node.replica().isAt(entryId)) {
            end();
            throw lostTheLead();
          }
          return after;
        });
  }

  private static void answer(List<Waiting> batch, Decider.@Nullable Decision decision) {
    for (int i = 0; i < batch.size(); i++) {
      if (decision == null) {
        batch.get(i).result().completeExceptionally(lostTheLead());
      } else {
        batch.get(i).result().complete(decision.results().get(i));
      }
    }
  }

  private static Result refusal(Result.Refusal refusal, String reason) {
    return new Refused(refusal, reason).result();
  }

  private static NoLeader lostTheLead() {
    return new NoLeader("the leader lost the lead");
  }
}
