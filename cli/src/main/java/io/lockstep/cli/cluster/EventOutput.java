package io.lockstep.cli.cluster;

import io.lockstep.api.v1.Event;
import io.lockstep.cli.terminal.Json;
import io.lockstep.cli.terminal.Phrases;
import java.util.Locale;

/** Formats events as text and as JSON. */
final class EventOutput {
  private EventOutput() {}

  /**
   * Every event has the fields {@code transaction} and {@code status}; they are null in target
   * events.
   */
  static Json json(Event event) {
    Json.ObjectBuilder json =
        Json.object()
            .put("sequence", event.getSequence())
            .optional("transaction", event.getTransaction().getIndex())
            .optional(
                "status", event.hasTransaction() ? event.getTransaction().getStatus().name() : "")
            .put("kind", Phrases.lower(event.getKindCase()))
            .optional("time", Phrases.time(event.getTime()));
    return switch (event.getKindCase()) {
      case TRANSACTION, KIND_NOT_SET -> json;
      case MASTERSHIP ->
          json.put("target", event.getMastership().getTarget())
              .optional("master", event.getMastership().getMaster())
              .put("term", event.getMastership().getTerm());
      case SYNC ->
          json.put("target", event.getSync().getTarget())
              .put("state", state(event.getSync()))
              .optional("reason", event.getSync().getReason());
      case DRIFT ->
          json.put("target", event.getDrift().getTarget())
              .put("drifted", event.getDrift().getDrifted());
      case INTENT ->
          json.put("intent", event.getIntent().getIntent())
              .put("target", event.getIntent().getTarget())
              .put("state", event.getIntent().getState().name());
      case ROLLOUT ->
          json.put("rollout", event.getRollout().getId())
              .put("rolloutStatus", event.getRollout().getStatus().name())
              .optional("wave", event.getRollout().getWave())
              .optional(
                  "waveStatus",
                  event.getRollout().getWave() == 0
                      ? ""
                      : event.getRollout().getWaveStatus().name());
    };
  }

  static String line(Event event) {
    return "%6d  %s  %s"
        .formatted(event.getSequence(), Phrases.timeToSecond(event.getTime()), what(event));
  }

  private static String what(Event event) {
    return switch (event.getKindCase()) {
      case TRANSACTION ->
          "transaction "
              + event.getTransaction().getIndex()
              + " "
              + Phrases.lower(event.getTransaction().getStatus());
      case MASTERSHIP -> {
        Event.MastershipChanged change = event.getMastership();
        String master = change.getMaster().isEmpty() ? "no master" : "master " + change.getMaster();
        yield change.getTarget() + " has " + master + ", term " + change.getTerm();
      }
      case SYNC -> {
        Event.SyncChanged change = event.getSync();
        yield change.getTarget()
            + " "
            + state(change).toLowerCase(Locale.ROOT)
            + (change.getReason().isEmpty() ? "" : ": " + change.getReason());
      }
      case DRIFT ->
          event.getDrift().getTarget()
              + " has drift in "
              + Phrases.count(event.getDrift().getDrifted(), "value");
      case INTENT ->
          "intent %s is %s on %s"
              .formatted(
                  event.getIntent().getIntent(),
                  Phrases.lower(event.getIntent().getState()).replace('_', ' '),
                  event.getIntent().getTarget());
      case ROLLOUT -> {
        Event.RolloutChanged change = event.getRollout();
        yield "rollout "
            + change.getId()
            + (change.getWave() == 0
                ? " " + Phrases.lower(change.getStatus())
                : " wave " + change.getWave() + " " + Phrases.lower(change.getWaveStatus()));
      }
      case KIND_NOT_SET -> "an event that this release does not know";
    };
  }

  private static String state(Event.SyncChanged change) {
    return change.getState().name().replace("SYNC_STATE_", "");
  }
}
