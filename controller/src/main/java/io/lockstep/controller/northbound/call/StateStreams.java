package io.lockstep.controller.northbound.call;

import io.grpc.Status;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import io.lockstep.controller.cluster.Replica;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.share.FairExecutor;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Serves streaming calls that follow the state. Nothing is queued for a client: its cursor is asked
 * for the next message only when the client can take one. So a slow client costs no memory, and
 * delays no other client.
 */
public final class StateStreams {
  /** A client's position in a stream. It is used by one thread at a time. */
  public interface Cursor<T> {
    /** The next message, or null if this state has no more. */
    @Nullable T next(State state) throws Refused;

    /** Whether the stream ends. Called only after {@link #next} has returned null. */
    boolean isDone();
  }

  private final Replica replica;
  private final FairExecutor workers;
  private final Set<Stream<?>> open = ConcurrentHashMap.newKeySet();

  public StateStreams(Replica replica, FairExecutor workers) {
    this.replica = replica;
    this.workers = workers;
    replica.onChange(() -> open.forEach(Stream::wake));
  }

  /** Serves a streaming call. The call's handler must call this before it returns. */
  public <T> void serve(
      StreamObserver<T> out, Replies.Step<CallContext, CompletableFuture<Cursor<T>>> start) {
    ServerCallStreamObserver<T> call = (ServerCallStreamObserver<T>) out;
    Stream<T> stream = new Stream<>(call);
    open.add(stream);
    call.setOnReadyHandler(stream::wake);
    call.setOnCancelHandler(() -> open.remove(stream));
    Replies.run(() -> start.apply(CallContext.current()))
        .whenComplete(
            (cursor, failure) -> {
              if (failure == null) {
                stream.cursor = cursor;
                stream.wake();
              } else {
                stream.end(Replies.status(failure));
              }
            });
  }

  /** Ends all streams with UNAVAILABLE, so that their clients reconnect to another node. */
  public void endAll() {
    open.forEach(stream -> stream.end(Status.UNAVAILABLE.withDescription("this node is stopping")));
  }

  private final class Stream<T> {
    /** After this many messages a stream yields its thread, so that a fast client cannot hog it. */
    private static final int MESSAGES_PER_TURN = 256;

    private final ServerCallStreamObserver<T> call;
    private final Executor executor = workers.ofCurrentUser();
    private final AtomicBoolean woken = new AtomicBoolean();
    private volatile @Nullable Cursor<T> cursor;

    Stream(ServerCallStreamObserver<T> call) {
      this.call = call;
    }

    void wake() {
      if (cursor != null && woken.compareAndSet(false, true)) {
        executor.execute(this::pump);
      }
    }

    private synchronized void pump() {
      woken.set(false);
      Cursor<T> place = Objects.requireNonNull(cursor);
      try {
        for (int sent = 0; open.contains(this) && call.isReady(); sent++) {
          if (sent == MESSAGES_PER_TURN) {
            wake();
            return;
          }
          T message = place.next(replica.state());
          if (message == null) {
            if (place.isDone()) {
              end(Status.OK);
            }
            return;
          }
          call.onNext(message);
        }
      } catch (Refused | RuntimeException e) {
        end(Replies.status(e));
      }
    }

    synchronized void end(Status status) {
      if (!open.remove(this)) {
        return;
      }
      if (status.isOk()) {
        call.onCompleted();
      } else {
        call.onError(status.asException());
      }
    }
  }
}
