package io.lockstep.cli.intent;

import io.lockstep.api.v1.Intent;
import io.lockstep.cli.terminal.Json;

/** Formats intents as JSON. */
final class IntentJson {
  private IntentJson() {}

  static Json.ObjectBuilder summary(Intent intent) {
    return Json.object()
        .put("name", intent.getName())
        .put("status", intent.getOverriddenCount() > 0 ? "OVERRIDDEN" : "IN_EFFECT")
        .put("targetCount", intent.getTargetCount())
        .put("leafCount", intent.getLeafCount())
        .put("overriddenCount", intent.getOverriddenCount())
        .optional("transaction", intent.getTransaction())
        .optional("user", intent.getUser());
  }

  static Json whole(Intent intent) {
    return summary(intent).put("targets", Json.array(intent.getTargetsList(), IntentJson::target));
  }

  private static Json target(Intent.OnTarget target) {
    return Json.object()
        .put("target", target.getTarget())
        .put("leafCount", target.getLeafCount())
        .put("overriddenCount", target.getOverriddenCount())
        .put("leaves", Json.array(target.getLeavesList(), IntentJson::leaf));
  }

  private static Json leaf(Intent.Leaf leaf) {
    return Json.object()
        .put("path", leaf.getPath())
        .put("value", Json.embedded(leaf.getValue()))
        .put("current", Json.embedded(leaf.getCurrent()))
        .put("before", Json.embedded(leaf.getBefore()))
        .put("overridden", leaf.getOverridden())
        .put("sharedWith", Json.strings(leaf.getSharedWithList()));
  }
}
