package io.lockstep.controller.web;

import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.QueryStringDecoder;
import io.netty.handler.ssl.SslHandler;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One client's connection, which handles one request at a time. Owned by the server's thread. */
final class HttpConnection extends SimpleChannelInboundHandler<HttpObject> {
  private static final Logger LOG = LoggerFactory.getLogger(HttpConnection.class);

  /**
   * Headers of every response. A page may load only its own files, and no text can become markup or
   * script.
   */
  private static final Map<String, String> SECURITY_HEADERS =
      Map.of(
          "Content-Security-Policy",
          "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self';"
              + " connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none';"
              + " require-trusted-types-for 'script'; trusted-types 'none'",
          "X-Content-Type-Options",
          "nosniff",
          "Cross-Origin-Resource-Policy",
          "same-origin",
          "Referrer-Policy",
          "no-referrer",
          "Cache-Control",
          "no-store");

  private final Duration timeout;
  private final Function<WebRequest, CompletableFuture<WebResponse>> routes;
  private @Nullable Future<?> deadline;
  private boolean answering;

  HttpConnection(Duration timeout, Function<WebRequest, CompletableFuture<WebResponse>> routes) {
    this.timeout = timeout;
    this.routes = routes;
  }

  @Override
  public void channelActive(ChannelHandlerContext context) {
    renewDeadline(context);
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    renewDeadline(context);
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, HttpObject part) {
    if (!(part instanceof HttpRequest request)) {
      return;
    }
    if (answering) {
      // Refuse pipelining: no browser or scraper uses it, and it would need a bounded queue.
      context.close();
      return;
    }
    answering = true;
    answer(context, request)
        .exceptionally(HttpConnection::broken)
        .thenAcceptAsync(response -> send(context, response), context.executor());
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    LOG.debug("An HTTP connection broke", cause);
    context.close();
  }

  private CompletableFuture<WebResponse> answer(
      ChannelHandlerContext context, HttpRequest request) {
    if (request.decoderResult().isFailure()) {
      return refuse(HttpResponseStatus.BAD_REQUEST, "this is not HTTP/1.1, or it is too long");
    }
    if (!request.method().equals(HttpMethod.GET) && !request.method().equals(HttpMethod.HEAD)) {
      return refuse(HttpResponseStatus.METHOD_NOT_ALLOWED, "nothing can be changed over HTTP")
          .thenApply(response -> response.with("Allow", "GET, HEAD"));
    }
    SslHandler tls = context.pipeline().get(SslHandler.class);
    WebRequest decoded;
    try {
      QueryStringDecoder uri = new QueryStringDecoder(request.uri());
      decoded =
          new WebRequest(
              uri.path(),
              uri.parameters(),
              request.headers(),
              (InetSocketAddress) context.channel().remoteAddress(),
              tls == null ? null : tls.engine().getSession());
    } catch (IllegalArgumentException e) {
      return refuse(HttpResponseStatus.BAD_REQUEST, "the address has a broken % escape");
    }
    return CompletableFuture.completedFuture(decoded).thenCompose(routes);
  }

  private static CompletableFuture<WebResponse> refuse(HttpResponseStatus status, String reason) {
    return CompletableFuture.completedFuture(
        WebResponse.text(status, reason).with("Connection", "close"));
  }

  private static WebResponse broken(Throwable failure) {
    LOG.error("An HTTP request failed", failure);
    return WebResponse.text(HttpResponseStatus.INTERNAL_SERVER_ERROR, "see the node's log");
  }

  private void send(ChannelHandlerContext context, WebResponse response) {
    FullHttpResponse message =
        new DefaultFullHttpResponse(
            HttpVersion.HTTP_1_1,
            response.status(),
            Unpooled.wrappedBuffer(response.body().asReadOnlyByteBuffer()));
    SECURITY_HEADERS.forEach(message.headers()::set);
    response.headers().forEach(message.headers()::set);
    message.headers().set("Content-Type", response.type());
    HttpUtil.setContentLength(message, response.body().size());
    context
        .writeAndFlush(message)
        .addListener(
            sent -> {
              answering = false;
              renewDeadline(context);
            });
  }

  private void renewDeadline(ChannelHandlerContext context) {
    if (deadline != null) {
      deadline.cancel(false);
    }
    if (context.channel().isActive()) {
      Runnable close = context::close;
      deadline = context.executor().schedule(close, timeout.toMillis(), TimeUnit.MILLISECONDS);
    }
  }
}
