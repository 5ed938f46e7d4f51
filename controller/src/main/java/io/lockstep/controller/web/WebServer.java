package io.lockstep.controller.web;

import com.google.common.collect.Maps;
import com.google.common.net.HostAndPort;
import io.lockstep.controller.security.Security;
import io.lockstep.controller.security.authorization.AccessRule;
import io.lockstep.controller.security.tls.NodeTls;
import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslProvider;
import java.io.IOException;
import java.util.Map;
import javax.net.ssl.SSLException;

/** Serves a node's HTTP routes, with the node's TLS and authentication. */
public final class WebServer implements AutoCloseable {
  private final Routes routes;
  private final HttpServer server;
  private final String url;

  public WebServer(HostAndPort listen, Security security, Routes routes) throws IOException {
    this.routes = routes;
    NodeTls tls = security.tls().orElse(null);
    RouteGuard guard = new RouteGuard(routes, security, listen.getHost());
    server =
        new HttpServer(
            listen, tls == null ? null : context(tls), HttpServer.TIMEOUT, guard::answer);
    url =
        (tls == null ? "http://" : "https://")
            + HostAndPort.fromParts(listen.getHost(), server.port());
  }

  public String url() {
    return url;
  }

  /** The access rule of each path. */
  public Map<String, AccessRule> rules() {
    return Maps.transformValues(routes.byPath(), Route::rule);
  }

  @Override
  public void close() {
    server.close();
  }

  /** A certificate is optional, since passwords, tokens and probes come without one. */
  private static SslContext context(NodeTls tls) throws SSLException {
    return SslContextBuilder.forServer(tls.keys())
        .sslProvider(SslProvider.JDK)
        .trustManager(tls.trustInClients())
        .clientAuth(tls.asksForCertificates() ? ClientAuth.OPTIONAL : ClientAuth.NONE)
        .build();
  }
}
