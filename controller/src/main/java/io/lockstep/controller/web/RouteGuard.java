package io.lockstep.controller.web;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.google.common.net.HostAndPort;
import com.google.common.net.InetAddresses;
import io.grpc.Status;
import io.lockstep.controller.northbound.call.Replies;
import io.lockstep.controller.security.Security;
import io.lockstep.controller.security.authentication.Loopback;
import io.lockstep.controller.security.authentication.RequestCredentials;
import io.lockstep.controller.security.authorization.AccessRule;
import io.lockstep.controller.security.authorization.Caller;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;

/**
 * Checks a request against its route's access rule, and turns failures into responses. Thread-safe.
 */
final class RouteGuard {
  private final Map<String, Route> routes;
  private final Security security;
  private final String host;

  /** Whether any caller on this machine is trusted without credentials. */
  private final boolean trustsLoopback;

  /**
   * @param host the host that the server listens on
   */
  RouteGuard(Routes routes, Security security, String host) {
    this.routes = routes.byPath();
    this.security = security;
    this.host = host;
    this.trustsLoopback =
        !security.authenticates() && security.tls().isEmpty() && Loopback.includes(host);
  }

  CompletableFuture<WebResponse> answer(WebRequest request) {
    Route route = routes.get(request.path());
    if (route == null) {
      return refuse(HttpResponseStatus.NOT_FOUND, "there is no such page");
    }
    if (route.rule() == AccessRule.OPEN) {
      return route.handler().answer(Caller.ANONYMOUS, request);
    }
    if (trustsLoopback && !isOwnName(request.headers().get("Host", host))) {
      return refuse(
          HttpResponseStatus.FORBIDDEN,
          "this node has no authentication, so ask for it as localhost or by its IP address");
    }
    if (!request.path().equals("/") && isFromAnotherSite(request)) {
      return refuse(HttpResponseStatus.FORBIDDEN, "only the dashboard itself may ask for this");
    }
    return security
        .authenticate(credentials(request))
        .thenCompose(
            caller -> {
              caller.require(route.rule(), request.path());
              return route.handler().answer(caller, request);
            })
        .exceptionally(RouteGuard::failure);
  }

  /**
   * Guards against DNS rebinding, by which any web page could read the configuration on loopback.
   */
  private boolean isOwnName(String header) {
    try {
      String name = HostAndPort.fromString(header).getHost().toLowerCase(Locale.ROOT);
      return InetAddresses.isInetAddress(name)
          || name.equals("localhost")
          || name.equalsIgnoreCase(host);
    } catch (IllegalArgumentException notAHost) {
      return false;
    }
  }

  /**
   * Guards against cross-site requests: a browser would add the viewer's credentials, and a drift
   * check puts load on a device.
   */
  private static boolean isFromAnotherSite(WebRequest request) {
    return request.headers().get("Sec-Fetch-Site", "").endsWith("-site");
  }

  private static RequestCredentials credentials(WebRequest request) {
    return new RequestCredentials(
        null,
        null,
        request.headers().get("Authorization"),
        RequestCredentials.chainOf(request.tls()),
        request.peer().getAddress());
  }

  private static CompletableFuture<WebResponse> refuse(HttpResponseStatus status, String reason) {
    return completedFuture(WebResponse.text(status, reason));
  }

  private static WebResponse failure(Throwable failure) {
    Status status = Replies.status(failure);
    WebResponse response =
        WebResponse.text(
            httpStatus(status.getCode()),
            Objects.requireNonNullElse(status.getDescription(), status.getCode().name()));
    return status.getCode() == Status.Code.UNAUTHENTICATED
        ? response.with("WWW-Authenticate", "Basic realm=\"Lockstep\", charset=\"UTF-8\"")
        : response;
  }

  private static HttpResponseStatus httpStatus(Status.Code code) {
    return switch (code) {
      case INVALID_ARGUMENT -> HttpResponseStatus.BAD_REQUEST;
      case UNAUTHENTICATED -> HttpResponseStatus.UNAUTHORIZED;
      case PERMISSION_DENIED -> HttpResponseStatus.FORBIDDEN;
      case NOT_FOUND -> HttpResponseStatus.NOT_FOUND;
      case OUT_OF_RANGE -> HttpResponseStatus.GONE;
      case RESOURCE_EXHAUSTED -> HttpResponseStatus.TOO_MANY_REQUESTS;
      case UNAVAILABLE, DEADLINE_EXCEEDED -> HttpResponseStatus.SERVICE_UNAVAILABLE;
      default -> HttpResponseStatus.INTERNAL_SERVER_ERROR;
    };
  }
}
