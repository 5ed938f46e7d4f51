package io.lockstep.simulator;

import io.grpc.Context;
import io.grpc.Status;
import io.grpc.StatusException;
import io.grpc.stub.StreamObserver;
import io.lockstep.api.gnmi.CapabilityRequest;
import io.lockstep.api.gnmi.CapabilityResponse;
import io.lockstep.api.gnmi.GetRequest;
import io.lockstep.api.gnmi.GetResponse;
import io.lockstep.api.gnmi.SetRequest;
import io.lockstep.api.gnmi.SetResponse;
import io.lockstep.api.gnmi.SubscribeRequest;
import io.lockstep.api.gnmi.SubscribeResponse;
import io.lockstep.api.gnmi.gNMIGrpc;
import io.lockstep.model.BadInput;
import io.lockstep.model.change.Operation;
import io.lockstep.model.gnmi.Capabilities;
import io.lockstep.model.gnmi.GnmiStatuses;
import io.lockstep.model.gnmi.set.SetResponses;
import io.lockstep.model.gnmi.subscribe.SubscriptionServer;
import java.time.Duration;
import java.time.Instant;
import java.util.List;

/**
 * A device's gNMI service, which lives from when the device comes up until it next goes down. Calls
 * arrive on an event loop. A small Set runs there, and other work on the fleet's workers.
 */
final class GnmiService extends gNMIGrpc.gNMIImplBase {
  private static final int SMALL_SET_BYTES = 16 << 10;

  private interface CallBody<T> {
    T run() throws BadInput, StatusException;
  }

  private final FleetResources resources;
  private final Datastore store;
  private final Personality personality;
  private final CallLimits limits;
  private final DelayedCalls delays;
  private final CommitQueue commits;

  /**
   * Set under the datastore's lock, so that no Set received before a restart is applied after it.
   */
  private volatile boolean stopped;

  GnmiService(FleetResources resources, Datastore store) {
    this.resources = resources;
    this.store = store;
    personality = resources.traits().personality();
    limits = new CallLimits(personality);
    delays = new DelayedCalls(resources.timers());
    commits = new CommitQueue(delays);
  }

  DelayedCalls delays() {
    return delays;
  }

  int waitingCalls() {
    return delays.size() + commits.waiting();
  }

  void stop() {
    synchronized (store) {
      stopped = true;
    }
    delays.drop();
  }

  @Override
  public void capabilities(CapabilityRequest request, StreamObserver<CapabilityResponse> call) {
    if (admit(call)) {
      attempt(call, () -> capabilities(request)).run();
    }
  }

  private CapabilityResponse capabilities(CapabilityRequest request) throws BadInput {
    return Capabilities.of(request, List.of(resources.schema())).toBuilder()
        .clearSupportedEncodings()
        .addAllSupportedEncodings(personality.encodings())
        .build();
  }

  @Override
  public void get(GetRequest request, StreamObserver<GetResponse> call) {
    if (admit(call)) {
      store.countRead();
      Runnable work =
          () -> attempt(call, () -> new DeviceView(resources, store).get(request)).run();
      later(store.lag().delay(), call, () -> resources.timers().execute(work));
    }
  }

  @Override
  public void set(SetRequest request, StreamObserver<SetResponse> call) {
    if (!admit(call)) {
      return;
    }
    Faults.Lag lag = store.lag();
    Runnable answerLate = () -> later(lag.delay(), call, attempt(call, () -> apply(request)));
    Runnable answerNow = () -> attempt(call, () -> apply(request)).run();
    Runnable work =
        lag.afterApplying()
            ? () -> commit(request, call, answerLate)
            : () -> later(lag.delay(), call, () -> commit(request, call, answerNow));
    if (request.getSerializedSize() <= SMALL_SET_BYTES) {
      work.run();
    } else {
      resources.timers().execute(work);
    }
  }

  /** An empty Set takes no time, but waits for the commits before it. */
  private void commit(SetRequest set, StreamObserver<SetResponse> call, Runnable finish) {
    boolean empty = set.getDeleteCount() + set.getReplaceCount() + set.getUpdateCount() == 0;
    if (store.commitTime().isZero()) {
      finish.run();
    } else if (!commits.add(() -> empty ? Duration.ZERO : store.commitTime(), finish)) {
      call.onError(Status.DEADLINE_EXCEEDED.withDescription("too many Sets wait").asException());
    }
  }

  private SetResponse apply(SetRequest request) throws BadInput, StatusException {
    List<Operation> operations = PersonalityRules.operations(personality, store.schema(), request);
    synchronized (store) {
      checkUp();
      store.set(request, operations);
    }
    return SetResponses.to(request, Instant.now()).build();
  }

  @Override
  public StreamObserver<SubscribeRequest> subscribe(StreamObserver<SubscribeResponse> call) {
    boolean admitted = admit(call);
    StreamObserver<SubscribeRequest> requests =
        admitted
            ? new SubscriptionServer(resources.timers(), SubscriptionServer.DEFAULT_READ_TIMEOUT)
                .serve(new DeviceView(resources, store), call)
            : null;
    return new StreamObserver<>() {
      @Override
      public void onNext(SubscribeRequest request) {
        if (requests != null) {
          requests.onNext(
              PersonalityRules.withoutNativeOrigins(personality, store.schema(), request));
        }
      }

      @Override
      public void onError(Throwable cause) {
        if (requests != null) {
          requests.onError(cause);
        }
      }

      @Override
      public void onCompleted() {
        if (requests != null) {
          requests.onCompleted();
        }
      }
    };
  }

  private boolean admit(StreamObserver<?> call) {
    try {
      checkUp();
      limits.admit(Context.current());
      return true;
    } catch (StatusException e) {
      call.onError(e);
      return false;
    }
  }

  private void checkUp() throws StatusException {
    if (stopped || store.isCutOff()) {
      throw Status.UNAVAILABLE.withDescription("the device is going down").asException();
    }
  }

  private void later(Duration delay, StreamObserver<?> call, Runnable next) {
    if (delay.isZero()) {
      next.run();
    } else if (!delays.add(delay, next)) {
      call.onError(Status.DEADLINE_EXCEEDED.withDescription("too many calls lag").asException());
    }
  }

  /** Does the work now, and returns an action that sends the answer. */
  private static <T> Runnable attempt(StreamObserver<T> call, CallBody<T> work) {
    Status failure;
    try {
      T answer = work.run();
      return () -> {
        call.onNext(answer);
        call.onCompleted();
      };
    } catch (BadInput e) {
      failure = GnmiStatuses.of(e);
    } catch (StatusException e) {
      failure = e.getStatus();
    } catch (RuntimeException e) {
      failure = Status.INTERNAL.withDescription(GnmiStatuses.bounded(e.toString()));
    }
    StatusException error = failure.asException();
    return () -> call.onError(error);
  }
}
