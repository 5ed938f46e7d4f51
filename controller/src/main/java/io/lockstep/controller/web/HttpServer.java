package io.lockstep.controller.web;

import com.google.common.base.Throwables;
import com.google.common.net.HostAndPort;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.SocketChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpServerKeepAliveHandler;
import io.netty.handler.ssl.SslContext;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** An HTTP/1.1 server on a single thread, which only does I/O and never blocks. */
final class HttpServer implements AutoCloseable {
  static final int MAX_CONNECTIONS = 512;
  static final int MAX_LINE_BYTES = 8 << 10;
  static final int MAX_HEADER_BYTES = 32 << 10;

  /**
   * The most time from the end of one response to the end of the next, however slow either side is.
   */
  static final Duration TIMEOUT = Duration.ofSeconds(90);

  private final EventLoopGroup thread =
      new MultiThreadIoEventLoopGroup(
          1, new DefaultThreadFactory("lockstep-http", true), NioIoHandler.newFactory());
  private final int port;

  /**
   * @param tls null for plain text
   * @param routes called on the server's thread, so it must not block
   */
  HttpServer(
      HostAndPort listen,
      @Nullable SslContext tls,
      Duration timeout,
      Function<WebRequest, CompletableFuture<WebResponse>> routes)
      throws IOException {
    InetSocketAddress address = new InetSocketAddress(listen.getHost(), listen.getPort());
    ChannelFuture bound =
        new ServerBootstrap()
            .group(thread)
            .channel(NioServerSocketChannel.class)
            .childHandler(new ConnectionInitializer(tls, timeout, routes))
            .bind(address)
            .awaitUninterruptibly();
    if (!bound.isSuccess()) {
      close();
      String cause =
          address.isUnresolved()
              ? "the host is unknown"
              : Throwables.getRootCause(bound.cause()).getMessage();
      throw new IOException(
          "cannot serve HTTP on " + listen + ": " + cause + "; choose another address with --http",
          bound.cause());
    }
    port = ((InetSocketAddress) bound.channel().localAddress()).getPort();
  }

  int port() {
    return port;
  }

  @Override
  public void close() {
    thread.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly(5, TimeUnit.SECONDS);
  }

  /**
   * Sets up each connection. At the limit the oldest connection is closed, so that idle clients
   * cannot lock out the liveness probe.
   */
  private static final class ConnectionInitializer extends ChannelInitializer<SocketChannel> {
    private final Set<SocketChannel> open = new LinkedHashSet<>();
    private final @Nullable SslContext tls;
    private final Duration timeout;
    private final Function<WebRequest, CompletableFuture<WebResponse>> routes;

    ConnectionInitializer(
        @Nullable SslContext tls,
        Duration timeout,
        Function<WebRequest, CompletableFuture<WebResponse>> routes) {
      this.tls = tls;
      this.timeout = timeout;
      this.routes = routes;
    }

    @Override
    protected void initChannel(SocketChannel channel) {
      if (open.size() >= MAX_CONNECTIONS) {
        SocketChannel oldest = open.iterator().next();
        open.remove(oldest);
        oldest.close();
      }
      open.add(channel);
      channel.closeFuture().addListener(closed -> open.remove(channel));
      if (tls != null) {
        channel.pipeline().addLast(tls.newHandler(channel.alloc()));
      }
      HttpDecoderConfig bounds =
          new HttpDecoderConfig()
              .setMaxInitialLineLength(MAX_LINE_BYTES)
              .setMaxHeaderSize(MAX_HEADER_BYTES);
      channel
          .pipeline()
          .addLast(
              new HttpServerCodec(bounds),
              new HttpServerKeepAliveHandler(),
              new HttpConnection(timeout, routes));
    }
  }
}
