package io.lockstep.southbound;

import com.google.common.net.HostAndPort;
import com.google.common.net.InetAddresses;
import io.grpc.netty.NettyChannelBuilder;
import io.lockstep.api.v1.DeviceSecurity;
import io.lockstep.model.BadInput;
import io.netty.channel.ChannelOption;
import io.netty.channel.socket.nio.NioChannelOption;
import io.netty.handler.ssl.SslContext;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import jdk.net.ExtendedSocketOptions;

/** The settings of a channel to a device: its security, and none of gRPC's own initiative. */
final class ChannelSettings {
  // An idle connection is watched by the kernel: devices drop a client that pings without a call.
  private static final int TCP_IDLE_SECONDS = 15;
  private static final int TCP_PROBE_SECONDS = 5;
  private static final int TCP_PROBES = 3;

  /** The shortest interval between pings that a gRPC server allows by default. */
  private static final Duration PING_INTERVAL = Duration.ofMinutes(5);

  /** gRPC takes this for "never". */
  private static final Duration NO_IDLE_TIMEOUT = Duration.ofDays(30);

  private ChannelSettings() {}

  static NettyChannelBuilder to(
      HostAndPort address, DeviceSecurity security, DeviceCredentials credentials) throws BadInput {
    SslContext tls = credentials.tls(security);
    NettyChannelBuilder builder =
        InetAddresses.isInetAddress(address.getHost())
            ? NettyChannelBuilder.forAddress(
                new InetSocketAddress(
                    InetAddresses.forString(address.getHost()), address.getPort()))
            : NettyChannelBuilder.forAddress(address.getHost(), address.getPort());
    if (tls == null) {
      builder.usePlaintext();
    } else {
      builder.sslContext(tls);
    }
    if (!security.getServerName().isEmpty()) {
      builder.overrideAuthority(security.getServerName());
    }
    return builder
        // Or the system would go on sending a Set after its master has hung up, or has died.
        .withOption(ChannelOption.SO_LINGER, 0)
        .withOption(ChannelOption.SO_KEEPALIVE, true)
        .withOption(NioChannelOption.of(ExtendedSocketOptions.TCP_KEEPIDLE), TCP_IDLE_SECONDS)
        .withOption(NioChannelOption.of(ExtendedSocketOptions.TCP_KEEPINTERVAL), TCP_PROBE_SECONDS)
        .withOption(NioChannelOption.of(ExtendedSocketOptions.TCP_KEEPCOUNT), TCP_PROBES)
        .keepAliveTime(PING_INTERVAL.toSeconds(), TimeUnit.SECONDS)
        .idleTimeout(NO_IDLE_TIMEOUT.toDays(), TimeUnit.DAYS)
        .directExecutor()
        .disableRetry()
        .disableServiceConfigLookUp()
        .proxyDetector(any -> null)
        .maxInboundMessageSize(DialectSettings.MAX_MESSAGE_BYTES);
  }
}
