package io.lockstep.controller.web;

import io.netty.handler.codec.http.HttpResponseStatus;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;

/** What each address answers. For any thread. */
public final class Routes {
  private final BooleanSupplier ready;

  public Routes(BooleanSupplier ready) {
    this.ready = ready;
  }

  public CompletableFuture<Response> answer(Request request) {
    return CompletableFuture.completedFuture(
        switch (request.path()) {
          case "/healthz" -> Response.text(HttpResponseStatus.OK, "ok");
          case "/readyz" -> readiness();
          default -> Response.text(HttpResponseStatus.NOT_FOUND, "there is no such page");
        });
  }

  private Response readiness() {
    return ready.getAsBoolean()
        ? Response.text(HttpResponseStatus.OK, "ready")
        : Response.text(
            HttpResponseStatus.SERVICE_UNAVAILABLE,
            "not ready: this node is starting, stopping, or out of touch with a leader");
  }
}
