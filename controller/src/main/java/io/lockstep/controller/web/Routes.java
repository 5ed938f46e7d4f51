package io.lockstep.controller.web;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.google.protobuf.ByteString;
import io.grpc.Status;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.metrics.StateMonitor;
import io.lockstep.controller.northbound.Backend;
import io.lockstep.controller.northbound.call.Replies;
import io.lockstep.controller.northbound.view.ClusterViews;
import io.lockstep.controller.security.authorization.AccessRule;
import io.lockstep.controller.security.authorization.AuthorizedState;
import io.lockstep.controller.security.authorization.Caller;
import io.lockstep.controller.share.FairExecutor;
import io.lockstep.controller.share.SharedLimit;
import io.lockstep.model.BadInput;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/**
 * The table of HTTP paths and their access rules. The dashboard is served from this node's local
 * state, so that it works even when the cluster does not. The paths under /data are for the
 * dashboard's scripts, and are not a public API.
 */
public final class Routes {
  /** The limit on dashboard requests in flight, and separately on requests for /metrics. */
  static final int MAX_PENDING = 128;

  private static final String PROMETHEUS_TEXT = "text/plain; version=0.0.4; charset=utf-8";

  private interface View<T> {
    T of(AuthorizedState access, WebRequest request) throws BadInput, Refused;
  }

  private final Map<String, Route> byPath = new TreeMap<>();
  private final SharedLimit pages = new SharedLimit(MAX_PENDING);
  private final SharedLimit scrapes = new SharedLimit(MAX_PENDING);
  private final Backend backend;
  private final FairExecutor executor;

  /**
   * @param executor used only by the dashboard, so that no viewer can delay a transaction
   */
  public Routes(
      Backend backend,
      ClusterViews cluster,
      StateMonitor monitor,
      BooleanSupplier ready,
      Executor executor) {
    this.backend = backend;
    this.executor = new FairExecutor(executor);
    add(
        "/healthz",
        AccessRule.OPEN,
        (caller, request) -> completedFuture(WebResponse.text(HttpResponseStatus.OK, "ok")));
    add(
        "/readyz",
        AccessRule.OPEN,
        (caller, request) -> completedFuture(readiness(ready.getAsBoolean())));
    add(
        "/metrics",
        AccessRule.FLEET_READER,
        (caller, request) -> bounded(scrapes, caller, () -> metrics(monitor)));

    addFile("/", Assets.PAGE);
    Assets.PARTS.forEach(name -> addFile("/static/" + name, name));

    TargetData targets = new TargetData(backend);
    addData("live", new LiveData(cluster::status)::since);
    addData("transactions", TransactionData::list);
    addData("transaction", TransactionData::one);
    addData("rollouts", RolloutData::list);
    addData("rollout", RolloutData::one);
    IntentData intents = new IntentData(backend.schemas());
    addData("intents", intents::list);
    addData("intent", intents::one);
    addData("target", targets::one);
    addData("configuration", targets::configuration);
    addSlowData("drift", targets::drift);
  }

  Map<String, Route> byPath() {
    return Map.copyOf(byPath);
  }

  private void add(String path, AccessRule rule, Route.Handler handler) {
    byPath.put(path, new Route(rule, handler));
  }

  private void addFile(String path, String name) {
    WebResponse file = Assets.read(name);
    add(path, AccessRule.READER, (caller, request) -> completedFuture(file));
  }

  private void addData(String name, View<WebResponse> view) {
    addSlowData(name, (access, request) -> completedFuture(view.of(access, request)));
  }

  private void addSlowData(String name, View<CompletableFuture<WebResponse>> view) {
    add(
        "/data/" + name,
        AccessRule.READER,
        (caller, request) -> bounded(pages, caller, () -> show(view, caller, request)));
  }

  private CompletableFuture<WebResponse> show(
      View<CompletableFuture<WebResponse>> view, Caller caller, WebRequest request) {
    return completedFuture(request)
        .thenComposeAsync(
            Replies.step(
                asked ->
                    view.of(
                        new AuthorizedState(caller, backend.state(), backend.schemas()), asked)),
            executor.of(caller.name()));
  }

  private static CompletableFuture<WebResponse> bounded(
      SharedLimit permits, Caller caller, Supplier<CompletableFuture<WebResponse>> work) {
    if (!permits.take(caller.name(), 1)) {
      throw Status.RESOURCE_EXHAUSTED
          .withDescription("the limit of " + MAX_PENDING + " HTTP answers under way is reached")
          .asRuntimeException();
    }
    return completedFuture(work)
        .thenCompose(Supplier::get)
        .whenComplete((response, failure) -> permits.giveBack(caller.name(), 1));
  }

  private static CompletableFuture<WebResponse> metrics(StateMonitor monitor) {
    return monitor
        .scrape()
        .thenApply(text -> WebResponse.ok(PROMETHEUS_TEXT, ByteString.copyFromUtf8(text)));
  }

  private static WebResponse readiness(boolean ready) {
    return ready
        ? WebResponse.text(HttpResponseStatus.OK, "ready")
        : WebResponse.text(
            HttpResponseStatus.SERVICE_UNAVAILABLE,
            "not ready: this node is starting, stopping, or out of touch with a leader");
  }
}
