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

/**
 * Configures a channel to a device: TLS and keepalives on; gRPC's retries, proxies and idle timeout
 * off.
 */
final class ChannelSettings {
  // Use TCP keepalive on idle connections, because devices drop a client that sends gRPC pings
  // without a call.
  private static final int TCP_IDLE_SECONDS = 15;
  private static final int TCP_PROBE_SECONDS = 5;
  private static final int TCP_PROBES = 3;

  /** The shortest interval between pings that a gRPC server allows by default. */
  private static final Duration PING_INTERVAL = Duration.ofMinutes(5);

  /** gRPC treats this value as "never". */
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
        // Otherwise the kernel would keep sending a Set after its master has closed the socket or
        // died.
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
