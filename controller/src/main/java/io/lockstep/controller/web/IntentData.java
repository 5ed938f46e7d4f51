package io.lockstep.controller.web;

import io.lockstep.api.v1.GetIntentRequest;
import io.lockstep.api.v1.Intent;
import io.lockstep.controller.cluster.Schemas;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.northbound.view.IntentViews;
import io.lockstep.controller.security.authorization.AuthorizedState;
import java.util.Comparator;
import java.util.List;

/** The dashboard's data about intents, cut to sizes that a page can show. */
final class IntentData {
  private static final int MAX_INTENTS = 50;
  private static final int MAX_TARGETS = 50;
  private static final int MAX_LEAVES_PER_TARGET = 20;

  private final Schemas schemas;

  IntentData(Schemas schemas) {
    this.schemas = schemas;
  }

  /** Lists the intents, the overridden ones first. */
  WebResponse list(AuthorizedState access, WebRequest request) {
    List<Intent> all = IntentViews.list(schemas, access);
    List<Intent> shown =
        all.stream()
            .sorted(Comparator.comparing(intent -> intent.getOverriddenCount() == 0))
            .limit(MAX_INTENTS)
            .toList();
    return DashboardJson.object(
        json -> {
          DashboardJson.messages(json, "intents", shown);
          json.writeNumberField("total", all.size());
        });
  }

  /** One intent with some of its targets, the overridden ones first. */
  WebResponse one(AuthorizedState access, WebRequest request) throws Refused {
    GetIntentRequest query =
        GetIntentRequest.newBuilder().setName(request.parameter("name")).build();
    Intent whole = IntentViews.of(schemas, access, query);
    Intent.Builder view = whole.toBuilder().clearTargets();
    whole.getTargetsList().stream()
        .sorted(Comparator.comparing(target -> target.getOverriddenCount() == 0))
        .limit(MAX_TARGETS)
        .forEach(target -> view.addTargets(shortened(target)));
    return DashboardJson.object(json -> DashboardJson.message(json, "intent", view));
  }

  private static Intent.OnTarget.Builder shortened(Intent.OnTarget target) {
    Intent.OnTarget.Builder view = target.toBuilder().clearLeaves();
    target.getLeavesList().stream()
        .limit(MAX_LEAVES_PER_TARGET)
        .forEach(
            leaf ->
                view.addLeavesBuilder()
                    .setPath(leaf.getPath())
                    .setValue(DashboardJson.brief(leaf.getValue()))
                    .setCurrent(DashboardJson.brief(leaf.getCurrent())));
    return view;
  }
}
