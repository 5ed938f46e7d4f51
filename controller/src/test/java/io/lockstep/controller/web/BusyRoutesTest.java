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
    waiting.get(0).run();
    assertThat(page.answer(Caller.ANYBODY, request)).isNotDone();
  }
}
