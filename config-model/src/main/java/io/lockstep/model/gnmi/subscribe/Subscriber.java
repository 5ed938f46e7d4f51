package io.lockstep.model.gnmi.subscribe;

import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import io.lockstep.api.gnmi.SubscribeRequest;
import io.lockstep.api.gnmi.SubscribeResponse;
import io.lockstep.model.BadInput;
import io.lockstep.model.Budget;
import io.lockstep.model.gnmi.GnmiStatuses;
import java.time.Duration;
import java.util.Queue;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * One Subscribe call. Any thread may queue a request or a failure and wake the subscriber. All
 * other work happens in the send task, {@link #runSendTask}, which never runs concurrently with
 * itself.
 */
public final class Subscriber implements StreamObserver<SubscribeRequest> {
  public static final int MAX_WAITING_REQUESTS = 1_000;

  /** After this many messages the thread yields to other subscribers. */
  private static final int MESSAGES_PER_TURN = 16;

  private final SubscriptionServer.Source source;
  private final ServerCallStreamObserver<SubscribeResponse> call;
  private final ScheduledExecutorService timers;
  private final Executor executor;
  private final Duration readTimeout;

  private final AtomicInteger wakes = new AtomicInteger();
  private final Queue<SubscribeRequest> requests = new LinkedBlockingQueue<>(MAX_WAITING_REQUESTS);
  private volatile boolean requestsEnded;
  private volatile @Nullable Status failure;

  private @Nullable SubscriptionSchedule schedule;
  private @Nullable SubscribeResponse unsent;
  private @Nullable Future<?> cutOff;
  private boolean closed;

  private Subscriber(
      SubscriptionServer.Source source,
      ServerCallStreamObserver<SubscribeResponse> call,
      ScheduledExecutorService timers,
      Executor executor,
      Duration readTimeout) {
    this.source = source;
    this.call = call;
    this.timers = timers;
    this.executor = executor;
    this.readTimeout = readTimeout;
  }

  static Subscriber start(
      SubscriptionServer.Source source,
      ServerCallStreamObserver<SubscribeResponse> call,
      ScheduledExecutorService timers,
      Executor executor,
      Duration readTimeout) {
    Subscriber subscriber = new Subscriber(source, call, timers, executor, readTimeout);
    call.setOnReadyHandler(subscriber::wake);
    call.setOnCancelHandler(() -> subscriber.fail(Status.CANCELLED));
    return subscriber;
  }

  @Override
  public void onNext(SubscribeRequest request) {
    if (requests.offer(request)) {
      wake();
    } else {
      fail(
          Status.RESOURCE_EXHAUSTED.withDescription(
              "the limit of " + MAX_WAITING_REQUESTS + " unanswered polls was passed"));
    }
  }

  @Override
  public void onError(Throwable cause) {
    fail(Status.CANCELLED);
  }

  @Override
  public void onCompleted() {
    requestsEnded = true;
    wake();
  }

  void fail(Status status) {
    if (failure == null) {
      failure = status;
    }
    wake();
  }

  void wake() {
    if (wakes.getAndIncrement() == 0) {
      schedule();
    }
  }

  Future<?> every(Duration interval, Runnable task) {
    long nanos = interval.toNanos();
    return timers.scheduleAtFixedRate(task, nanos, nanos, TimeUnit.NANOSECONDS);
  }

  private void schedule() {
    try {
      executor.execute(this::runSendTask);
    } catch (RejectedExecutionException e) {
      close(Status.UNAVAILABLE.withDescription("the server is shutting down"));
    }
  }

  private void runSendTask() {
    int seen = wakes.get();
    boolean more = false;
    try {
      Status failed = failure;
      if (failed != null) {
        close(failed);
      }
      more = !closed && send();
    } catch (BadInput e) {
      close(GnmiStatuses.of(e));
    } catch (Budget.Spent spent) {
      close(GnmiStatuses.of(new BadInput(spent.reason())));
    } catch (StatusRuntimeException e) {
      close(e.getStatus());
    } catch (RuntimeException e) {
      close(Status.INTERNAL.withDescription(GnmiStatuses.bounded(e.toString())).withCause(e));
    }
    if (more || wakes.addAndGet(-seen) > 0) {
      schedule();
    }
  }

  /** Sends messages. Returns true if it stopped only to yield to other subscribers. */
  private boolean send() throws BadInput {
    for (int sent = 0; sent < MESSAGES_PER_TURN; sent++) {
      SubscribeResponse message = unsent == null ? next() : unsent;
      if (message == null) {
        return false;
      }
      if (!call.isReady()) {
        unsent = message;
        cutOff = cutOff != null ? cutOff : scheduleCutOff();
        return false;
      }
      unsent = null;
      cancelCutOff();
      call.onNext(message);
    }
    return true;
  }

  private @Nullable SubscribeResponse next() throws BadInput {
    while (true) {
      SubscribeResponse message = schedule == null ? null : schedule.next();
      if (message != null || (schedule != null && !schedule.isSynchronized())) {
        return message;
      }
      boolean ended = requestsEnded;
      SubscribeRequest request = requests.poll();
      if (request != null) {
        take(request);
      } else if (schedule == null && ended) {
        throw new BadInput("the call ended without a subscription list");
      } else {
        if (schedule != null && schedule.isOver(ended)) {
          close(Status.OK);
        }
        return null;
      }
    }
  }

  private void take(SubscribeRequest request) throws BadInput {
    if (schedule == null && request.hasSubscribe()) {
      schedule = new SubscriptionSchedule(this, source, request);
      schedule.begin();
    } else if (schedule == null) {
      throw new BadInput("the first request must be a subscription list");
    } else if (request.hasPoll()) {
      schedule.poll();
    } else {
      throw new BadInput("a subscription cannot be changed; make another call");
    }
  }

  private Future<?> scheduleCutOff() {
    Status status =
        Status.RESOURCE_EXHAUSTED.withDescription(
            "the subscriber read nothing for " + readTimeout.toMillis() + " ms, and was cut off");
    return timers.schedule(() -> fail(status), readTimeout.toNanos(), TimeUnit.NANOSECONDS);
  }

  private void cancelCutOff() {
    if (cutOff != null) {
      cutOff.cancel(false);
      cutOff = null;
    }
  }

  private void close(Status status) {
    if (closed) {
      return;
    }
    closed = true;
    cancelCutOff();
    if (schedule != null) {
      schedule.stop();
    }
    schedule = null;
    unsent = null;
    if (status.isOk()) {
      call.onCompleted();
    } else {
      call.onError(status.asRuntimeException());
    }
  }
}
