package io.lockstep.controller.web;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.google.protobuf.ByteString;
import io.grpc.Status;
import io.lockstep.controller.core.Refused;
import io.lockstep.controller.metrics.Monitor;
import io.lockstep.controller.northbound.Backend;
import io.lockstep.controller.northbound.ClusterApi;
import io.lockstep.controller.northbound.Replies;
import io.lockstep.controller.security.Access;
import io.lockstep.controller.security.Caller;
import io.lockstep.controller.security.Rule;
import io.lockstep.model.BadInput;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/**
 * Every address, with its rule. The dashboard is answered from this node's own state, so that it
 * still works when the cluster does not. Those under /data are for its scripts, and no API.
 */
public final class Routes {
  /** Answers under way, of the dashboard and likewise of /metrics. */
  static final int MAX_PENDING = 128;

  private static final String PROMETHEUS_TEXT = "text/plain; version=0.0.4; charset=utf-8";

  private interface View<T> {
    T of(Access access, Request request) throws BadInput, Refused;
  }

  private final Map<String, Route> byPath = new TreeMap<>();
  private final Semaphore pages = new Semaphore(MAX_PENDING);
  private final Semaphore scrapes = new Semaphore(MAX_PENDING);
  private final Backend backend;
  private final Executor executor;

  /**
   * @param executor for the dashboard alone, so that no viewer can delay a transaction
   */
  public Routes(
      Backend backend,
      ClusterApi cluster,
      Monitor monitor,
      BooleanSupplier ready,
      Executor executor) {
    this.backend = backend;
    this.executor = executor;
    add(
        "/healthz",
        Rule.OPEN,
        (caller, request) -> completedFuture(Response.text(HttpResponseStatus.OK, "ok")));
    add(
        "/readyz",
        Rule.OPEN,
        (caller, request) -> completedFuture(readiness(ready.getAsBoolean())));
    add(
        "/metrics",
        Rule.FLEET_READER,
        (caller, request) -> bounded(scrapes, () -> metrics(monitor)));

    addFile("/", Assets.PAGE);
    Assets.PARTS.forEach(name -> addFile("/static/" + name, name));

    TargetData targets = new TargetData(backend);
    addData("live", new LiveData(cluster::status)::since);
    addData("transactions", TransactionData::list);
    addData("transaction", TransactionData::one);
    addData("target", targets::one);
    addData("configuration", targets::configuration);
    addSlowData("drift", targets::drift);
  }

  Map<String, Route> byPath() {
    return Map.copyOf(byPath);
  }

  private void add(String path, Rule rule, Route.Handler handler) {
    byPath.put(path, new Route(rule, handler));
  }

  private void addFile(String path, String name) {
    Response file = Assets.read(name);
    add(path, Rule.READER, (caller, request) -> completedFuture(file));
  }

  private void addData(String name, View<Response> view) {
    addSlowData(name, (access, request) -> completedFuture(view.of(access, request)));
  }

  private void addSlowData(String name, View<CompletableFuture<Response>> view) {
    add(
        "/data/" + name,
        Rule.READER,
        (caller, request) -> bounded(pages, () -> show(view, caller, request)));
  }

  private CompletableFuture<Response> show(
      View<CompletableFuture<Response>> view, Caller caller, Request request) {
    return completedFuture(request)
        .thenComposeAsync(
            Replies.step(
                asked -> view.of(new Access(caller, backend.state(), backend.schemas()), asked)),
            executor);
  }

  private static CompletableFuture<Response> bounded(
      Semaphore room, Supplier<CompletableFuture<Response>> work) {
    if (!room.tryAcquire()) {
      throw Status.RESOURCE_EXHAUSTED
          .withDescription("the limit of " + MAX_PENDING + " HTTP answers under way is reached")
          .asRuntimeException();
    }
    return completedFuture(work)
        .thenCompose(Supplier::get)
        .whenComplete((response, failure) -> room.release());
  }

  private static CompletableFuture<Response> metrics(Monitor monitor) {
    return monitor
        .scrape()
        .thenApply(text -> Response.ok(PROMETHEUS_TEXT, ByteString.copyFromUtf8(text)));
  }

  private static Response readiness(boolean ready) {
    return ready
        ? Response.text(HttpResponseStatus.OK, "ready")
        : Response.text(
            HttpResponseStatus.SERVICE_UNAVAILABLE,
            "not ready: this node is starting, stopping, or out of touch with a leader");
  }
}
