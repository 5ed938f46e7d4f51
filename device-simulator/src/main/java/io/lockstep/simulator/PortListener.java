package io.lockstep.simulator;

import io.grpc.Server;
import io.grpc.ServerServiceDefinition;
import io.grpc.netty.NettyServerBuilder;
import io.netty.channel.ChannelOption;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * A port, and the gRPC server on it while it is open. Opening and closing block, so they must not
 * run on an event loop. The owner must not call them concurrently.
 */
final class PortListener {
  /** The kernel frees a port a moment after its server has closed it. */
  private static final Duration REBIND_TIMEOUT = Duration.ofSeconds(10);

  private static final Duration REBIND_PAUSE = Duration.ofMillis(2);

  /** How long a control call has to answer after it has closed the port that it arrived on. */
  private static final Duration FINAL_ANSWER_TIMEOUT = Duration.ofSeconds(2);

  private static final Duration MIN_PING_INTERVAL = Duration.ofSeconds(1);

  private final FleetResources resources;
  private volatile InetSocketAddress address;
  private @Nullable Server server;

  /**
   * Reserves the port while suspended. It is bound but not listening, so connections are refused.
   */
  private @Nullable SocketChannel placeholder;

  private boolean wasOpen;
  private volatile Duration idleLimit = Duration.ZERO;

  /**
   * @param port 0 for a free one
   */
  PortListener(FleetResources resources, int port) {
    this.resources = resources;
    address = new InetSocketAddress(resources.host(), port);
  }

  int port() {
    return address.getPort();
  }

  /** How long a connection may go without a call; zero for no limit. */
  Duration idleLimit() {
    return idleLimit;
  }

  /** Takes effect at the next opening. */
  void limitIdleTime(Duration limit) {
    idleLimit = limit;
  }

  void open(List<ServerServiceDefinition> services) throws IOException {
    server = wasOpen ? bindWithRetries(() -> start(services)) : start(services);
    wasOpen = true;
    address = new InetSocketAddress(resources.host(), server.getPort());
    dropPlaceholder();
  }

  /** Drops every connection, and keeps the port for the next opening. */
  void suspend() throws IOException {
    Server closing = server;
    server = null;
    if (closing == null) {
      return;
    }
    boolean graceful = ControlService.calledPort() == port();
    if (graceful) {
      closing.shutdown();
      resources
          .timers()
          .schedule(closing::shutdownNow, FINAL_ANSWER_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS);
    } else {
      closing.shutdownNow();
    }
    placeholder = bindWithRetries(this::reservePort);
    if (!graceful) {
      awaitDropped(closing);
    }
  }

  private static void awaitDropped(Server closing) throws IOException {
    try {
      closing.awaitTermination(REBIND_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while dropping connections");
    }
  }

  void close() {
    if (server != null) {
      server.shutdownNow();
      server = null;
    }
    dropPlaceholder();
  }

  private Server start(List<ServerServiceDefinition> services) throws IOException {
    NettyServerBuilder builder =
        NettyServerBuilder.forAddress(address)
            .channelType(NioServerSocketChannel.class)
            .bossEventLoopGroup(resources.loops())
            .workerEventLoopGroup(resources.loops())
            .withOption(ChannelOption.SO_REUSEADDR, true)
            .directExecutor()
            .sslContext(resources.tls())
            .permitKeepAliveTime(MIN_PING_INTERVAL.toSeconds(), TimeUnit.SECONDS)
            .permitKeepAliveWithoutCalls(true)
            .maxInboundMessageSize(resources.traits().personality().messageBytes())
            .addServices(services);
    if (!idleLimit.isZero()) {
      builder.maxConnectionIdle(idleLimit.toMillis(), TimeUnit.MILLISECONDS);
    }
    try {
      return builder.build().start();
    } catch (IOException e) {
      String cause = Objects.requireNonNullElse(e.getCause(), e).getMessage();
      throw new IOException("cannot listen on " + resources.address(port()) + ": " + cause, e);
    }
  }

  private SocketChannel reservePort() throws IOException {
    SocketChannel socket = SocketChannel.open();
    try {
      return socket.setOption(StandardSocketOptions.SO_REUSEADDR, true).bind(address);
    } catch (IOException e) {
      socket.close();
      throw e;
    }
  }

  private void dropPlaceholder() {
    try {
      if (placeholder != null) {
        placeholder.close();
        placeholder = null;
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private interface Binding<T> {
    T bind() throws IOException;
  }

  private static <T> T bindWithRetries(Binding<T> binding) throws IOException {
    long deadline = System.nanoTime() + REBIND_TIMEOUT.toNanos();
    while (true) {
      try {
        return binding.bind();
      } catch (IOException e) {
        if (System.nanoTime() - deadline > 0) {
          throw e;
        }
        LockSupport.parkNanos(REBIND_PAUSE.toNanos());
      }
    }
  }
}
