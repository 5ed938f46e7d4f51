package io.lockstep.controller.web;

import com.google.protobuf.ByteString;
import io.lockstep.controller.metrics.Monitor;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;

/** What each address answers. For any thread. */
public final class Routes {
  private final BooleanSupplier ready;
  private final Monitor monitor;

  public Routes(BooleanSupplier ready, Monitor monitor) {
    this.monitor = monitor;
    this.ready = ready;
  }

  public CompletableFuture<Response> answer(Request request) {
    if (request.path().equals("/metrics")) {
      return monitor
          .scrape()
          .thenApply(
              text ->
                  Response.ok(
                      "text/plain; version=0.0.4; charset=utf-8", ByteString.copyFromUtf8(text)));
    }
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
