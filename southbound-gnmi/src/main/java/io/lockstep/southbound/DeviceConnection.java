package io.lockstep.southbound;

import io.grpc.CallOptions;
import io.grpc.ClientCall;
import io.grpc.ConnectivityState;
import io.grpc.ManagedChannel;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import io.lockstep.api.gnmi.CapabilityRequest;
import io.lockstep.api.gnmi.gNMIGrpc;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.model.BadInput;
import io.netty.channel.Channel;
import io.netty.channel.ChannelException;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoop;
import io.netty.channel.socket.nio.NioSocketChannel;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Exactly one connection to a device. A gRPC channel would silently reconnect, so no call starts
 * before the first connection is established, and after that the channel gets no more sockets.
 * Thread-safe.
 */
final class DeviceConnection {
  /** Matches the errors that a plain-text client gets from a server that expects TLS. */
  private static final Pattern HUNG_UP = Pattern.compile("closed|reset|Broken pipe|SETTINGS");

  private final GnmiConnector connector;
  private final TargetSpec target;
  private final Runnable onLost;
  private final LoginGuard guard;
  private final ConnectionThrottle throttle;
  private final EventLoop loop;
  private final EncodingChoice encoding = new EncodingChoice();
  private final AtomicBoolean begun = new AtomicBoolean();
  private final CompletableFuture<Dialect> ready = new CompletableFuture<>();

  /** Completes with the reason why the connection is over. */
  private final CompletableFuture<String> ended = new CompletableFuture<>();

  private volatile @Nullable ManagedChannel channel;
  private volatile boolean established;
  private volatile LoginHeaders login = LoginHeaders.NONE;
  private volatile CompletableFuture<?> lateSet = CompletableFuture.completedFuture(null);

  DeviceConnection(GnmiConnector connector, TargetSpec target, Runnable onLost) {
    this.connector = connector;
    this.target = target;
    this.onLost = onLost;
    guard = new LoginGuard(this, connector, target);
    throttle = connector.nextThrottle();
    loop = throttle.loop();
    connector.connections().add(this);
  }

  /** Connects on first use. Fails with UNAVAILABLE if no connection can be made. */
  CompletableFuture<Dialect> ready() {
    if (begun.compareAndSet(false, true)) {
      connector.lookups().execute(this::connect);
    }
    return ready;
  }

  /** Completes when the rate limit allows another call, or at once if the connection is over. */
  CompletableFuture<Void> awaitRateLimit(Dialect dialect) {
    if (dialect.rpcsPerMinute() == 0 || isOver()) {
      return CompletableFuture.completedFuture(null);
    }
    Optional<Duration> wait = connector.reserve(target.getAddress(), dialect.rpcsPerMinute());
    if (wait.isEmpty()) {
      String reason = "the device's " + dialect.rpcsPerMinute() + " rpcs-per-minute are used up";
      return CompletableFuture.failedFuture(
          Status.RESOURCE_EXHAUSTED.withDescription(reason).asRuntimeException());
    }
    if (wait.get().isZero()) {
      return CompletableFuture.completedFuture(null);
    }
    CompletableFuture<String> due = new CompletableFuture<>();
    loop.schedule(() -> due.complete(""), wait.get().toNanos(), TimeUnit.NANOSECONDS);
    return due.acceptEither(ended, ignored -> {});
  }

  /**
   * Starts a call when the rate limit allows. Fails with UNAVAILABLE if the connection is over by
   * then.
   */
  <T> CompletableFuture<T> rateLimited(Dialect dialect, Supplier<CompletableFuture<T>> call) {
    return awaitRateLimit(dialect)
        .thenCompose(
            turn ->
                isOver()
                    ? CompletableFuture.failedFuture(
                        DeviceErrors.failure(Status.UNAVAILABLE.withDescription(whyOver())))
                    : call.get());
  }

  /** Call only after {@link #ready}. Once the connection is over, the call fails at once. */
  <Q, A> ClientCall<Q, A> newCall(MethodDescriptor<Q, A> method, CallOptions options) {
    return Objects.requireNonNull(channel).newCall(method, options);
  }

  EncodingChoice encoding() {
    return encoding;
  }

  LoginGuard guard() {
    return guard;
  }

  /** The credentials as last read. Calls must get their credentials through the {@link #guard}. */
  LoginHeaders login() {
    return login;
  }

  /**
   * Completes with true when the event completes, or with false on a timeout. Never exceptionally.
   */
  CompletableFuture<Boolean> awaitWithTimeout(Duration time, CompletableFuture<?> event) {
    CompletableFuture<Boolean> inTime = new CompletableFuture<>();
    event.whenComplete((value, failure) -> inTime.complete(true));
    if (!inTime.isDone()) {
      Future<?> timer =
          loop.schedule(() -> inTime.complete(false), time.toNanos(), TimeUnit.NANOSECONDS);
      inTime.thenRun(() -> timer.cancel(false));
    }
    return inTime;
  }

  /** Notes a Set that has timed out and whose call is still open. */
  void noteLateSet(CompletableFuture<?> call) {
    lateSet = call;
  }

  /** Like {@link #ready}, but also waits for the call of a timed-out Set to end. */
  CompletableFuture<Dialect> readyAfterLateSet() {
    return lateSet.isDone() ? ready() : ready().thenCombine(lateSet, (dialect, answer) -> dialect);
  }

  /** Reads the password again, so that correcting its file is enough to end a denial. */
  CompletableFuture<Void> rereadPassword() {
    return CompletableFuture.runAsync(
        () -> {
          try {
            login = connector.credentials().headers(target.getSecurity());
          } catch (BadInput e) {
            lose(DeviceErrors.clip(String.join("; ", e.reasons())));
          }
        },
        connector.lookups());
  }

  boolean wasEstablished() {
    return established;
  }

  boolean isOver() {
    return ended.isDone();
  }

  String whyOver() {
    return ended.getNow("");
  }

  void close() {
    end("the session was closed");
    ManagedChannel open = channel;
    if (open != null) {
      open.shutdownNow();
    }
  }

  void lose(String reason) {
    if (end(reason) && established) {
      onLost.run();
    }
  }

  /** Marks the connection as lost, and cancels the calls that are still open on it. */
  void abandon(String reason) {
    lose(reason);
    close();
  }

  private boolean end(String reason) {
    if (!ended.complete(reason)) {
      return false;
    }
    ManagedChannel open = channel;
    if (open != null && established) {
      // A device that has sent GOAWAY may still answer the calls in progress.
      open.shutdown();
    } else if (open != null) {
      open.shutdownNow();
    }
    connector.connections().remove(this);
    ready.completeExceptionally(Status.UNAVAILABLE.withDescription(reason).asRuntimeException());
    return true;
  }

  private void connect() {
    try {
      DeviceCredentials.check(target.getSecurity());
      Dialect dialect = Dialect.of(target);
      Dialect.Timeouts timeouts = dialect.timeouts();
      login = connector.credentials().headers(target.getSecurity());
      ManagedChannel made =
          ChannelSettings.to(
                  GnmiConnector.address(target), target.getSecurity(), connector.credentials())
              .eventLoopGroup(loop)
              .channelFactory(this::socket, InetSocketAddress.class)
              .withOption(ChannelOption.CONNECT_TIMEOUT_MILLIS, (int) timeouts.connect().toMillis())
              .offloadExecutor(connector.lookups())
              .build();
      channel = made;
      if (isOver()) {
        made.shutdownNow();
        return;
      }
      throttle.submit(() -> dial(made, dialect));
    } catch (BadInput e) {
      end(DeviceErrors.clip(String.join("; ", e.reasons())));
    } catch (RuntimeException e) {
      unreachable(DeviceErrors.clip(e.toString()));
    }
  }

  private void dial(ManagedChannel made, Dialect dialect) {
    // The handshake gets a longer timeout than TCP. When a whole fleet connects at once, this node
    // is the slow side, and giving up would only cause more handshakes.
    long millis = dialect.timeouts().connect().plus(dialect.timeouts().set()).toMillis();
    Future<?> timeout =
        loop.schedule(
            () -> unreachable("no answer within " + millis + " ms"), millis, TimeUnit.MILLISECONDS);
    ready.whenComplete((ignored, failure) -> timeout.cancel(false));
    watch(made, made.getState(true), dialect);
  }

  private void watch(ManagedChannel made, ConnectivityState state, Dialect dialect) {
    made.notifyWhenStateChanged(
        state,
        () -> {
          ConnectivityState next = made.getState(false);
          if (established) {
            lose("the connection to " + target.getAddress() + " was lost");
          } else if (next == ConnectivityState.TRANSIENT_FAILURE) {
            findFailureCause(made);
          } else if (next == ConnectivityState.CONNECTING) {
            watch(made, next, dialect);
          } else if (next != ConnectivityState.READY) {
            unreachable("it closed the connection at once");
          } else if (establish()) {
            watch(made, next, dialect);
            ready.complete(dialect);
          }
        });
  }

  private synchronized boolean establish() {
    established = !isOver();
    return established;
  }

  private synchronized void unreachable(String reason) {
    if (!established) {
      end("cannot connect to " + target.getAddress() + ": " + reason);
    }
  }

  /**
   * Starts a call to learn why the channel failed. gRPC fails the call with the cause, without
   * sending it.
   */
  private void findFailureCause(ManagedChannel failed) {
    UnaryCall.start(
            failed.newCall(gNMIGrpc.getCapabilitiesMethod(), CallOptions.DEFAULT),
            CapabilityRequest.getDefaultInstance())
        .thenAccept(result -> unreachable(explain(DeviceErrors.description(result.status()))));
  }

  private String explain(String words) {
    if (words.contains("not an SSL/TLS record")) {
      return "it does not speak TLS; for plain text, mark the target as insecure";
    }
    boolean mayWantTls = target.getSecurity().getInsecure() && HUNG_UP.matcher(words).find();
    return mayWantTls ? words + " (the target is marked as insecure; does it want TLS?)" : words;
  }

  /**
   * Allows sockets only until the connection is established; gRPC may try each address of a host
   * name.
   */
  private Channel socket() {
    if (established) {
      throw new ChannelException("the session's connection was lost");
    }
    return new NioSocketChannel();
  }
}
