package io.lockstep.controller.web;

import com.fasterxml.jackson.core.JsonGenerator;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.controller.core.state.Target;
import java.io.IOException;

/**
 * What the dashboard's grid shows of a target. It holds no configuration value or device message.
 */
record TargetTile(TargetSpec spec, String master, long term, String state, int pending) {
  static TargetTile of(Target target, boolean paused) {
    return new TargetTile(
        target.spec(),
        target.master(),
        target.term(),
        state(target, paused),
        target.queue().size());
  }

  void writeTo(JsonGenerator json) throws IOException {
    json.writeStartObject();
    json.writeStringField("name", spec.getName());
    json.writeStringField("address", spec.getAddress());
    json.writeStringField("model", spec.getModel());
    DashboardJson.strings(
        json,
        "labels",
        spec.getLabelsMap().entrySet().stream()
            .map(label -> label.getKey() + "=" + label.getValue())
            .toList());
    json.writeStringField("master", master);
    json.writeNumberField("term", term);
    json.writeStringField("state", state);
    json.writeNumberField("pending", pending);
    json.writeEndObject();
  }

  /** Summarizes the target's state in one word. */
  private static String state(Target target, boolean paused) {
    return switch (target.syncState(paused)) {
      case SYNC_STATE_PAUSED -> "paused";
      case SYNC_STATE_UNREACHABLE -> "unreachable";
      case SYNC_STATE_REFUSED -> "refused";
      case SYNC_STATE_SYNCHRONIZED -> ofSynchronized(target);
      default -> "synchronizing";
    };
  }

  private static String ofSynchronized(Target target) {
    if (!target.isIdle()) {
      return "applying";
    }
    if (!target.stored().getRestoreRefusal().isEmpty()) {
      return "refused";
    }
    return target.stored().getDrifted() > 0 ? "drifted" : "synchronized";
  }
}
