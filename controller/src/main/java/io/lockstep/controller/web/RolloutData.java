package io.lockstep.controller.web;

import io.lockstep.api.v1.ListRolloutsRequest;
import io.lockstep.api.v1.Rollout;
import io.lockstep.api.v1.Wave;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.northbound.view.RolloutViews;
import io.lockstep.controller.security.authorization.AuthorizedState;
import io.lockstep.model.BadInput;
import java.util.Comparator;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;

/** The dashboard's data about rollouts, cut to sizes that a page can show. */
final class RolloutData {
  /** The list has this many unfinished rollouts at most, and the newest few in any status. */
  private static final int MAX_UNFINISHED = 20;

  private static final int NEWEST = 3;
  private static final int MAX_NAMES_PER_WAVE = 12;

  private RolloutData() {}

  /** Lists rollouts newest first. */
  static WebResponse list(AuthorizedState access, WebRequest request) throws BadInput {
    SortedMap<Long, Rollout> shown = new TreeMap<>(Comparator.reverseOrder());
    for (ListRolloutsRequest.Builder query :
        List.of(
            ListRolloutsRequest.newBuilder().setLimit(NEWEST),
            ListRolloutsRequest.newBuilder().setLimit(MAX_UNFINISHED).setUnfinished(true))) {
      RolloutViews.list(access, query.build())
          .getRolloutsList()
          .forEach(rollout -> shown.put(rollout.getId(), rollout));
    }
    return DashboardJson.object(
        json -> DashboardJson.messages(json, "rollouts", List.copyOf(shown.values())));
  }

  /** One rollout, with the first few names of each wave. */
  static WebResponse one(AuthorizedState access, WebRequest request) throws BadInput, Refused {
    Rollout.Builder view =
        RolloutViews.of(access, access.rollout(request.number("id", Long.MAX_VALUE))).toBuilder();
    for (Wave.Builder wave : view.getWavesBuilderList()) {
      List<String> names = wave.getTargetsList().stream().limit(MAX_NAMES_PER_WAVE).toList();
      wave.clearTargets().addAllTargets(names);
    }
    return DashboardJson.object(
        json -> {
          DashboardJson.message(json, "rollout", view);
          json.writeNumberField("now", System.currentTimeMillis());
        });
  }
}
