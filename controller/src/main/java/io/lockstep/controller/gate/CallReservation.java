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
 * The capacity that one call holds. As a stream tracer it sees a request's bytes as they arrive, so
 * an oversized request is stopped before all of it is received. Thread-safe.
 */
final class CallReservation extends ServerStreamTracer {
  static final Context.Key<CallReservation> CURRENT = Context.key("lockstep-ticket");

  /**
   * The bytes of each message that are not counted, so that a long stream of polls uses no
   * capacity.
   */
  private static final int POLL_BYTES = 256;

  /**
   * Delays the release of a call that its client has abandoned, for the case that its handler never
   * ends it.
   */
  private static final Executor DELAYED_RELEASE =
      CompletableFuture.delayedExecutor(1, TimeUnit.MINUTES);

  private volatile CompletableFuture<Caller> caller = new CompletableFuture<>();
  private volatile Consumer<Status> stop = status -> {};

  // This field and those below are guarded by this.
  private @Nullable CallBudget budget;
  private String user = "";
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

  synchronized boolean enter(CallBudget chosen, String holder) {
    if (released || !chosen.calls().take(holder, 1)) {
      return false;
    }
    budget = chosen;
    user = holder;
    return true;
  }

  /** The user whose share the call takes. */
  synchronized String user() {
    return user;
  }

  CompletableFuture<Caller> caller() {
    return caller;
  }

  void setCaller(CompletableFuture<Caller> identified) {
    caller = identified;
  }

  /** Sets how to end the call if it exceeds a limit. No request is read before this is set. */
  void onLimitExceeded(Consumer<Status> ending) {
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
      refusal = charge(wireBytes);
    }
    if (refusal != null) {
      stop.accept(refusal);
    }
  }

  /**
   * For a compressed request gRPC calls this inside the parser, so it throws to stop the parser.
   */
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

  /** Counts the request as having this size, and throws if that exceeds a limit. For parsers. */
  void requireRoom(long size) {
    Status refusal = charge(size);
    if (refusal != null) {
      throw refusal.asRuntimeException();
    }
  }

  /**
   * Like {@link #requireRoom} for an estimate, which is capped so that it cannot make a request
   * count as too large.
   */
  void requireRoomUpToLargest(long size) {
    int largest;
    synchronized (this) {
      largest = budget == null ? 0 : budget.requestBytes();
    }
    requireRoom(Math.min(size, largest));
  }

  void refuse(Status refusal) {
    stop.accept(refusal);
  }

  /**
   * Reserves memory for a response until the client has received it. Returns the refusal, or null
   * on success.
   */
  synchronized @Nullable Status holdAnswer(int size) {
    CapacityCounter answers = budget == null ? null : budget.answers();
    if (answers == null || size <= Capacity.SMALL_BYTES || closed) {
      return null;
    }
    // Cap the amount, so that even an oversized response can be sent when it is the only one.
    int held = Math.min(size, Limits.SET_BYTES);
    if (!answers.take(user, held)) {
      return answers.full();
    }
    answerHeld += held;
    return null;
  }

  /**
   * From now on the call holds its capacity until its handler ends it. Otherwise a client could
   * start unlimited work by cancelling its calls.
   *
   * @return false if the call has already ended
   */
  synchronized boolean beginWork() {
    working = !released;
    return working;
  }

  /**
   * Whether a unary call is between its request's first byte and its response. gRPC's tasks before
   * and after that are cheaper to run than to hand to another thread.
   */
  synchronized boolean hasWork() {
    return requested && !(working && released);
  }

  synchronized void release() {
    if (!released && budget != null) {
      budget.calls().giveBack(user, 1);
      if (budget.memory() != null) {
        budget.memory().giveBack(user, requestHeld);
      }
    }
    released = true;
  }

  @Override
  public synchronized void streamClosed(Status status) {
    closed = true;
    if (budget != null && budget.answers() != null) {
      budget.answers().giveBack(user, answerHeld);
      answerHeld = 0;
    }
    stop = ignored -> {};
    if (working && !released) {
      DELAYED_RELEASE.execute(this::release);
    } else {
      release();
    }
  }

  private synchronized @Nullable Status charge(long size) {
    if (budget == null || released) {
      return Status.CANCELLED;
    }
    if (size > budget.requestBytes()) {
      return budget.tooLarge();
    }
    weight = Math.max(weight, size);
    long more = earlierWeight + weight - POLL_BYTES - requestHeld;
    if (budget.memory() != null && more > 0) {
      if (!budget.memory().take(user, more)) {
        return budget.memory().full();
      }
      requestHeld += more;
    }
    return null;
  }
}
