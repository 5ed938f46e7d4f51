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

/** One call's tries, node after node, until one answers or patience runs out. For one thread. */
final class RetryingCall {
  /** How long one node may take over a connection before the next one gets its turn. */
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

  /** Whether a try that failed may have been carried out. */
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

  /** Options that notice whether a try has left this process. */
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
  Duration left() {
    return timeouts.call().minus(since(started));
  }

  /** A stream that has stood for a while deserves all the patience anew. */
  void renew() {
    failures = 0;
    reasons.clear();
  }

  /** Returns if another try is worth making, and throws {@link CallFailed} otherwise. */
  void failed(Status status) throws InterruptedException {
    String reason = FailureMessages.of(status, nodes.settings().tls() != null);
    // A node that has no room does not look at the key, so it tells nothing of an earlier try.
    boolean stillInDoubt = inDoubt && status.getCode() == Status.Code.RESOURCE_EXHAUSTED;
    if (!isPassing(status) && !stillInDoubt) {
      throw new CallFailed(Kind.REFUSED, status.getCode(), reason);
    }
    inDoubt = writes && sent.get();
    if (status.getCode() == Status.Code.DEADLINE_EXCEEDED) {
      // The last try runs out of time, and an earlier one says better why.
      reasons.putIfAbsent(address, reason);
    } else {
      reasons.put(address, reason);
    }
    if (FailureMessages.isTls(status)) {
      wrongTls.add(address);
    }
    firstFailure = failures++ == 0 ? System.nanoTime() : firstFailure;
    nodes.passOver(address);
    List<String> all = nodes.settings().addresses();
    if (status.getCode() == Status.Code.DEADLINE_EXCEEDED && left().isNegative()) {
      throw givingUp(status);
    }
    if (failures % all.size() == 0) {
      if (wrongTls.containsAll(all) || isOutOfPatience()) {
        throw givingUp(status);
      }
      Thread.sleep(BETWEEN_ROUNDS.toMillis());
    }
  }

  /** A failure of the node or the way to it, and no verdict on the request. */
  private static boolean isPassing(Status status) {
    return switch (status.getCode()) {
      case UNAVAILABLE, DEADLINE_EXCEEDED, CANCELLED -> true;
      // The transport's errors have a cause, which a node's answer never has.
      case INTERNAL, UNKNOWN -> status.getCause() != null || isHttp2(status);
      default -> false;
    };
  }

  private static boolean isHttp2(Status status) {
    String description = Objects.requireNonNullElse(status.getDescription(), "");
    return description.contains("RST_STREAM") || description.contains("GOAWAY");
  }

  private boolean isOutOfPatience() {
    if (sent.get()) {
      return since(firstFailure).compareTo(timeouts.retry()) >= 0;
    }
    Duration most = timeouts.connect();
    if (slowHandshake) {
      most =
          Collections.max(
              List.of(most, Collections.min(List.of(SLOW_HANDSHAKE, timeouts.retry()))));
    }
    return since(started).compareTo(most) >= 0;
  }

  private CallFailed givingUp(Status last) {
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
