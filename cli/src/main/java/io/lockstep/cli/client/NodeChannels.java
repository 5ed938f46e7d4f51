package io.lockstep.cli.client;

import io.grpc.Channel;
import io.grpc.ChannelCredentials;
import io.grpc.ConnectivityState;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.Status;
import io.grpc.netty.NettyChannelBuilder;
import io.lockstep.model.Limits;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** The connections to a cluster's nodes, each opened when it is first needed. Thread-safe. */
final class NodeChannels implements AutoCloseable {
  /** Keepalive pings detect a node that freezes or is cut off during a call. */
  private static final Duration PING_AFTER = Duration.ofSeconds(10);

  private static final Duration PING_TIMEOUT = Duration.ofSeconds(5);

  /** A response may hold a whole configuration twice, plus the writer of each leaf. */
  private static final int MAX_ANSWER_BYTES = 8 * Limits.SET_BYTES;

  /** Large, because the reasons for a refusal are sent in the trailers. */
  private static final int MAX_METADATA_BYTES = 1 << 20;

  private final ClientSettings settings;
  private final ChannelCredentials security;
  private final Map<String, ManagedChannel> channels = new ConcurrentHashMap<>();
  private volatile int preferred;

  NodeChannels(ClientSettings settings) throws IOException {
    this.settings = settings;
    this.security =
        settings.tls() == null ? InsecureChannelCredentials.create() : settings.tls().credentials();
  }

  ClientSettings settings() {
    return settings;
  }

  /** The node to try next. It stays the same until it fails. */
  String preferred() {
    return settings.addresses().get(preferred);
  }

  void markFailed(String address) {
    List<String> all = settings.addresses();
    int failed = preferred;
    if (all.get(failed).equals(address)) {
      preferred = (failed + 1) % all.size();
    }
  }

  /** Waits until a connection is established or has failed. Returns empty on a timeout. */
  Optional<Channel> connect(String address, Duration timeout) throws InterruptedException {
    ManagedChannel channel = channels.computeIfAbsent(address, this::open);
    long end = System.nanoTime() + timeout.toNanos();
    if (channel.getState(true) == ConnectivityState.TRANSIENT_FAILURE) {
      // Reset gRPC's backoff, which would wait longer and longer before it reconnects.
      channel.enterIdle();
    }
    for (ConnectivityState state = channel.getState(true);
        state == ConnectivityState.IDLE || state == ConnectivityState.CONNECTING;
        state = channel.getState(true)) {
      CountDownLatch changed = new CountDownLatch(1);
      channel.notifyWhenStateChanged(state, changed::countDown);
      if (!changed.await(end - System.nanoTime(), TimeUnit.NANOSECONDS)) {
        return Optional.empty();
      }
    }
    return Optional.of(channel);
  }

  @Override
  public void close() {
    channels.values().forEach(ManagedChannel::shutdownNow);
  }

  private ManagedChannel open(String address) {
    try {
      NettyChannelBuilder channel =
          NettyChannelBuilder.forTarget("dns:///" + address, security)
              .disableServiceConfigLookUp()
              .disableRetry()
              .keepAliveTime(PING_AFTER.toMillis(), TimeUnit.MILLISECONDS)
              .keepAliveTimeout(PING_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS)
              .maxInboundMessageSize(MAX_ANSWER_BYTES)
              .maxInboundMetadataSize(MAX_METADATA_BYTES);
      if (settings.tls() != null && settings.tls().serverName() != null) {
        channel.overrideAuthority(settings.tls().serverName());
      }
      return channel.build();
    } catch (IllegalArgumentException e) {
      throw new CallFailed(
          CallFailed.Kind.REFUSED,
          Status.Code.INVALID_ARGUMENT,
          "cannot connect to " + address + ": " + FailureMessages.root(e));
    }
  }
}
