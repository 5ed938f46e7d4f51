package io.lockstep.controller.web;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lockstep.controller.OneNode;
import io.lockstep.controller.northbound.Backend;
import io.lockstep.controller.northbound.view.ClusterViews;
import io.lockstep.controller.security.authorization.Caller;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class BusyRoutesTest extends OneNode {
  @Test
  void pagesPastTheLimitAreRefusedWhileProbesAnswer() {
    List<Runnable> waiting = new ArrayList<>();
    Backend backend = cluster.node("n1").backend();
    Map<String, Route> routes =
        new Routes(
                backend,
                new ClusterViews(backend.node(), backend.leader(), "ratis"),
                null,
                () -> true,
                waiting::add)
            .byPath();
    WebRequest request = new WebRequest("", Map.of(), null, null, null);
    Route.Handler page = routes.get("/data/transactions").handler();
    for (int i = 0; i < Routes.MAX_PENDING; i++) {
      assertThat(page.answer(Caller.ANYBODY, request)).isNotDone();
    }

    assertThatThrownBy(() -> page.answer(Caller.ANYBODY, request))
        .hasMessageContainingAll("RESOURCE_EXHAUSTED", "limit of 128 HTTP answers");
    assertThat(routes.get("/readyz").handler().answer(Caller.ANYBODY, request)).isCompleted();
    CompletableFuture<WebResponse> ofAnother = page.answer(Caller.internal("ann"), request);
    waiting.get(0).run();
    waiting.get(1).run();
    assertThat(ofAnother).as("another user's page, after one of the first user's").isDone();
    assertThat(page.answer(Caller.ANYBODY, request)).isNotDone();
  }
}
