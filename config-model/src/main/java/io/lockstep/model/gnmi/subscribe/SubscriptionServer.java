package io.lockstep.model.gnmi.subscribe;

import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import io.lockstep.api.gnmi.SubscribeRequest;
import io.lockstep.api.gnmi.SubscribeResponse;
import io.lockstep.model.BadInput;
import io.lockstep.model.gnmi.get.VisibleTree;
import java.time.Duration;
import java.util.concurrent.Executor;
import java.util.concurrent.ScheduledExecutorService;
import org.jspecify.annotations.Nullable;

/**
 * Serves Subscribe calls from immutable trees. Nothing is queued for a subscriber: it is sent the
 * difference between the tree that it last saw and the newest tree, as fast as it reads.
 */
public final class SubscriptionServer {
  /** The shortest interval between samples or heartbeats, and what a sample interval of 0 means. */
  public static final Duration MIN_INTERVAL = Duration.ofMillis(100);

  /** How long a subscriber may leave a message unread. */
  public static final Duration DEFAULT_READ_TIMEOUT = Duration.ofSeconds(30);

  /**
   * The trees that one caller may see. Its methods run on the server's executor and must not block.
   * They may end the call by throwing a {@link StatusRuntimeException}.
   */
  public interface Source {
    /** The target's newest tree. */
    VisibleTree snapshot(String target) throws BadInput;

    /**
     * Watches a target for changes.
     *
     * @param changed a cheap callback to run, on any thread, when the target has a newer tree or is
     *     removed
     * @return an action that ends the watch
     */
    Runnable watch(String target, Runnable changed);

    /**
     * The relay for paths that name only state. If it is null, those paths are served from the
     * trees.
     */
    default @Nullable Relay relay() {
      return null;
    }
  }

  /** Opens a Subscribe call to a target's device. An error on the returned stream cancels it. */
  public interface Relay {
    StreamObserver<SubscribeRequest> open(String target, StreamObserver<SubscribeResponse> answers);
  }

  private final ScheduledExecutorService executor;
  private final Duration readTimeout;

  /**
   * @param executor does all the work; it should remove cancelled tasks from its queue
   * @param readTimeout how long a subscriber may stop reading before it is cut off
   */
  public SubscriptionServer(ScheduledExecutorService executor, Duration readTimeout) {
    this.executor = executor;
    this.readTimeout = readTimeout;
  }

  /**
   * Implements a gNMI service's {@code subscribe}. It sets the call's ready and cancel handlers.
   */
  public StreamObserver<SubscribeRequest> serve(
      Source source, StreamObserver<SubscribeResponse> responses) {
    return serve(source, responses, executor);
  }

  /** Like the other {@code serve}, but only the call's timers run on this server's executor. */
  public StreamObserver<SubscribeRequest> serve(
      Source source, StreamObserver<SubscribeResponse> responses, Executor work) {
    var call = (ServerCallStreamObserver<SubscribeResponse>) responses;
    return Subscriber.start(source, call, executor, work, readTimeout);
  }
}
