package io.lockstep.cli.client;

import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ClientStreamTracer;
import io.grpc.Metadata;
import io.grpc.Status;
import io.lockstep.cli.client.CallFailed.Kind;
import java.time.Duration;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;

/** Retries one call, node after node, until a node answers or the time is up. Not thread-safe. */
final class RetryingCall {
  /** How long to wait for a connection to one node before trying the next. */
  private static final Duration HANDSHAKE = Duration.ofSeconds(2);

  private static final Duration SLOW_HANDSHAKE = Duration.ofSeconds(15);
  private static final Duration BETWEEN_ROUNDS = Duration.ofMillis(200);

  private final NodeChannels nodes;
  private final boolean writes;
  private final RetryTimeouts timeouts;
  private final long started = System.nanoTime();
  private final Map<String, String> reasons = new LinkedHashMap<>();
  private final Set<String> wrongTls = new HashSet<>();
  private final AtomicBoolean sent = new AtomicBoolean();
  private String address;
  private int failures;
  private long firstFailure;
  private boolean slowHandshake;

  /** Whether a failed attempt may have taken effect. */
  private boolean inDoubt;

  RetryingCall(NodeChannels nodes, boolean writes) {
    this.nodes = nodes;
    this.writes = writes;
    this.timeouts = nodes.settings().timeouts();
    this.address = nodes.preferred();
  }

  /** The next node's channel. */
  Channel next() throws InterruptedException {
    while (true) {
      address = nodes.preferred();
      Optional<Channel> channel = nodes.connect(address, HANDSHAKE);
      if (channel.isPresent()) {
        return channel.get();
      }
      slowHandshake = true;
      failed(Status.UNAVAILABLE.withDescription("it does not answer"));
    }
  }

  /** Returns call options that record whether an attempt was actually sent. */
  CallOptions options() {
    return CallOptions.DEFAULT.withStreamTracerFactory(
        new ClientStreamTracer.Factory() {
          @Override
          public ClientStreamTracer newClientStreamTracer(
              ClientStreamTracer.StreamInfo info, Metadata headers) {
            return new ClientStreamTracer() {
              @Override
              public void outboundHeaders() {
                sent.set(true);
              }
            };
          }
        });
  }

  /** What is left of the time for the whole call. */
  Duration timeLeft() {
    return timeouts.call().minus(since(started));
  }

  /** Resets the retry budget, after a stream has worked for a while. */
  void resetFailures() {
    failures = 0;
    reasons.clear();
  }

  /**
   * Records a failed attempt. Returns if a retry is worthwhile, and otherwise throws {@link
   * CallFailed}.
   */
  void failed(Status status) throws InterruptedException {
    String reason = FailureMessages.of(status, nodes.settings().tls() != null);
    // An overloaded node does not check the idempotency key, so an earlier attempt stays in doubt.
    boolean stillInDoubt = inDoubt && status.getCode() == Status.Code.RESOURCE_EXHAUSTED;
    if (!isTransient(status) && !stillInDoubt) {
      throw new CallFailed(Kind.REFUSED, status.getCode(), reason);
    }
    inDoubt = writes && sent.get();
    if (status.getCode() == Status.Code.DEADLINE_EXCEEDED) {
      // The last attempt just ran out of time. An earlier failure explains the cause better.
      reasons.putIfAbsent(address, reason);
    } else {
      reasons.put(address, reason);
    }
    if (FailureMessages.isTls(status)) {
      wrongTls.add(address);
    }
    firstFailure = failures++ == 0 ? System.nanoTime() : firstFailure;
    nodes.markFailed(address);
    List<String> all = nodes.settings().addresses();
    if (status.getCode() == Status.Code.DEADLINE_EXCEEDED && timeLeft().isNegative()) {
      throw finalFailure(status);
    }
    if (failures % all.size() == 0) {
      if (wrongTls.containsAll(all) || hasTimedOut()) {
        throw finalFailure(status);
      }
      Thread.sleep(BETWEEN_ROUNDS.toMillis());
    }
  }

  /** Whether the node or the network failed, as opposed to the request being refused. */
  private static boolean isTransient(Status status) {
    return switch (status.getCode()) {
      case UNAVAILABLE, DEADLINE_EXCEEDED, CANCELLED -> true;
      // A transport error has a cause, and a status that a node sent never has one.
      case INTERNAL, UNKNOWN -> status.getCause() != null || isHttp2(status);
      default -> false;
    };
  }

  private static boolean isHttp2(Status status) {
    String description = Objects.requireNonNullElse(status.getDescription(), "");
    return description.contains("RST_STREAM") || description.contains("GOAWAY");
  }

  private boolean hasTimedOut() {
    if (sent.get()) {
      return since(firstFailure).compareTo(timeouts.retry()) >= 0;
    }
    Duration limit = timeouts.connect();
    if (slowHandshake) {
      limit =
          Collections.max(
              List.of(limit, Collections.min(List.of(SLOW_HANDSHAKE, timeouts.retry()))));
    }
    return since(started).compareTo(limit) >= 0;
  }

  private CallFailed finalFailure(Status last) {
    String why =
        reasons.entrySet().stream()
            .map(node -> node.getKey() + ": " + node.getValue())
            .collect(Collectors.joining("; "));
    if (writes && sent.get()) {
      return new CallFailed(
          Kind.OUTCOME_UNKNOWN, last.getCode(), "the outcome is not known (" + why + ")");
    }
    String what = sent.get() ? "the cluster cannot serve this now (" : "cannot reach the cluster (";
    return new CallFailed(Kind.UNREACHABLE, last.getCode(), what + why + ")");
  }

  private static Duration since(long nanos) {
    return Duration.ofNanos(System.nanoTime() - nanos);
  }
}
