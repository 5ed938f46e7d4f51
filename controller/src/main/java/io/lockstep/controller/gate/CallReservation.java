package io.lockstep.controller.gate;

import static java.util.Objects.requireNonNull;

import io.grpc.Context;
import io.grpc.ServerStreamTracer;
import io.grpc.Status;
import io.lockstep.controller.security.authorization.Caller;
import io.lockstep.model.Limits;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One call's account of what it holds. As a tracer it hears of a request's bytes while they arrive,
 * so one that is too large is stopped before it is whole. Any thread may use it.
 */
final class CallReservation extends ServerStreamTracer {
  static final Context.Key<CallReservation> CURRENT = Context.key("lockstep-ticket");

  /** Free for each message, so that a stream of polls never adds up. */
  private static final int POLL_BYTES = 256;

  /** How long work that its client has left may go on counting. */
  private static final Executor MUCH_LATER = CompletableFuture.delayedExecutor(1, TimeUnit.MINUTES);

  private volatile CompletableFuture<Caller> caller = new CompletableFuture<>();
  private volatile Consumer<Status> stop = status -> {};

  // Guarded by this.
  private @Nullable CallBudget lane;
  private long wireBytes;
  private long plainBytes;
  private long weight;
  private long earlierWeight = -Capacity.SMALL_BYTES;
  private long requestHeld;
  private long answerHeld;
  private boolean requested;
  private boolean working;
  private boolean released;
  private boolean closed;

  static CallReservation current() {
    return requireNonNull(CURRENT.get(), "no call");
  }

  @Override
  public Context filterContext(Context context) {
    return context.withValue(CURRENT, this);
  }

  synchronized boolean enter(CallBudget chosen) {
    if (released || !chosen.calls().take(1)) {
      return false;
    }
    lane = chosen;
    return true;
  }

  CompletableFuture<Caller> caller() {
    return caller;
  }

  void madeBy(CompletableFuture<Caller> verdict) {
    caller = verdict;
  }

  /** How the call is ended if it passes a limit. No request is read before this is known. */
  void stopsWith(Consumer<Status> ending) {
    stop = ending;
  }

  @Override
  public synchronized void inboundMessage(int number) {
    requested = true;
    earlierWeight += Math.max(0, weight - POLL_BYTES);
    wireBytes = 0;
    plainBytes = 0;
    weight = 0;
  }

  @Override
  public void inboundWireSize(long bytes) {
    Status refusal;
    synchronized (this) {
      wireBytes += bytes;
      refusal = weigh(wireBytes);
    }
    if (refusal != null) {
      stop.accept(refusal);
    }
  }

  /** For a compressed request, this comes from its parser, which has to be stopped too. */
  @Override
  public void inboundUncompressedSize(long bytes) {
    long size;
    synchronized (this) {
      plainBytes += bytes;
      size = plainBytes > wireBytes ? plainBytes : 0;
    }
    if (size > 0) {
      requireRoom(size);
    }
  }

  /** From a parser: the request weighs as much as one of this size. */
  void requireRoom(long size) {
    Status refusal = weigh(size);
    if (refusal != null) {
      throw refusal.asRuntimeException();
    }
  }

  /** Like {@link #requireRoom}, for a guess, which must not make a request too large. */
  void requireRoomUpToLargest(long size) {
    int largest;
    synchronized (this) {
      largest = lane == null ? 0 : lane.requestBytes();
    }
    requireRoom(Math.min(size, largest));
  }

  void refuse(Status refusal) {
    stop.accept(refusal);
  }

  /** Null if there is room for the answer until the client has taken it. */
  synchronized @Nullable Status holdAnswer(int size) {
    CapacityCounter answers = lane == null ? null : lane.answers();
    if (answers == null || size <= Capacity.SMALL_BYTES || closed) {
      return null;
    }
    // One that is larger than any Get's must be able to go out when it is alone.
    int held = Math.min(size, Limits.SET_BYTES);
    if (!answers.take(held)) {
      return answers.full();
    }
    answerHeld += held;
    return null;
  }

  /**
   * From now on the call counts until its handler ends it, or else a client could start any amount
   * of work by cancelling.
   *
   * @return false if it has ended already
   */
  synchronized boolean beginWork() {
    working = !released;
    return working;
  }

  /**
   * Whether a unary call is between its request's first byte and its answer. What gRPC does before
   * and after costs less than handing it to another thread.
   */
  synchronized boolean hasWork() {
    return requested && !(working && released);
  }

  synchronized void release() {
    if (!released && lane != null) {
      lane.calls().giveBack(1);
      if (lane.memory() != null) {
        lane.memory().giveBack(requestHeld);
      }
    }
    released = true;
  }

  @Override
  public synchronized void streamClosed(Status status) {
    closed = true;
    if (lane != null && lane.answers() != null) {
      lane.answers().giveBack(answerHeld);
      answerHeld = 0;
    }
    stop = ignored -> {};
    if (working && !released) {
      MUCH_LATER.execute(this::release);
    } else {
      release();
    }
  }

  private synchronized @Nullable Status weigh(long size) {
    if (lane == null || released) {
      return Status.CANCELLED;
    }
    if (size > lane.requestBytes()) {
      return lane.tooLarge();
    }
    weight = Math.max(weight, size);
    long more = earlierWeight + weight - POLL_BYTES - requestHeld;
    if (lane.memory() != null && more > 0) {
      if (!lane.memory().take(more)) {
        return lane.memory().full();
      }
      requestHeld += more;
    }
    return null;
  }
}
