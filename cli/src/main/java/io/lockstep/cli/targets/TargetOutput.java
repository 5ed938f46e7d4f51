package io.lockstep.cli.targets;

import io.lockstep.api.v1.DeviceSecurity;
import io.lockstep.api.v1.ImportResult;
import io.lockstep.api.v1.SyncState;
import io.lockstep.api.v1.Target;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.cli.terminal.Json;
import io.lockstep.cli.terminal.Phrases;
import io.lockstep.cli.terminal.Span;
import io.lockstep.cli.terminal.Style;
import io.lockstep.cli.terminal.Table;
import io.lockstep.cli.terminal.Terminal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** Formats targets as text and as JSON. */
final class TargetOutput {
  private static final int PATHS_IN_A_LIST = 2;

  private TargetOutput() {}

  static Json.ObjectBuilder json(Target target) {
    TargetSpec spec = target.getSpec();
    DeviceSecurity security = spec.getSecurity();
    return Json.object()
        .put("name", spec.getName())
        .optional("master", target.getMaster())
        .put("term", target.getTerm())
        .put("committedIndex", target.getCommittedIndex())
        .put("appliedIndex", target.getAppliedIndex())
        .put("state", stateName(target.getSyncState()))
        .optional("reason", target.getReason())
        .put("pending", target.getPending())
        .put("owedRestores", Json.array(target.getOwedRestoresList(), Json::of))
        .optional("unconfirmed", target.getUnconfirmed())
        .put("imported", target.getImported())
        .put("differs", target.getDiffers())
        .put("differingPaths", Json.strings(target.getDifferingPathsList()))
        .put("drifted", target.getDrifted())
        .optional("driftTime", Phrases.time(target.getDriftTime()))
        .put(
            "unknown",
            Json.array(
                target.getUnknownList(),
                place ->
                    Json.object().put("path", place.getPath()).put("reason", place.getReason())))
        .put("address", spec.getAddress())
        .put("model", spec.getModel())
        .put("dialect", spec.getDialect())
        .put("dialectSettings", Json.strings(spec.getDialectSettingsMap()))
        .put("persistent", spec.getPersistent())
        .put("labels", Json.strings(spec.getLabelsMap()))
        .put("drift", policy(spec))
        .put("insecure", security.getInsecure())
        .put("skipVerify", security.getSkipVerify())
        .optional("serverName", security.getServerName())
        .optional("ca", security.getCa())
        .optional("certificate", security.getCertificate())
        .optional("key", security.getKey())
        .optional("username", security.getUsername())
        .optional("password", security.getPassword());
  }

  static Json.ObjectBuilder json(ImportResult result) {
    return Json.object()
        .optional("transaction", result.getTransaction())
        .put("leaves", result.getLeaves())
        .put("skipped", Json.strings(result.getSkippedList()));
  }

  static void printList(Terminal terminal, List<Target> targets) {
    Table table =
        new Table(
            "NAME", "ADDRESS", "MODEL", "MASTER", "TERM", "COMMITTED", "APPLIED", "STATE", "NOTE");
    for (Target target : targets) {
      table.row(
          List.of(
              Span.plain(target.getSpec().getName()),
              Span.plain(target.getSpec().getAddress()),
              Span.plain(target.getSpec().getModel()),
              Span.plain(Phrases.orDash(target.getMaster())),
              Span.plain(Long.toString(target.getTerm())),
              Span.plain(Long.toString(target.getCommittedIndex())),
              Span.plain(Long.toString(target.getAppliedIndex())),
              state(target.getSyncState()),
              new Span(Style.YELLOW, String.join(", ", notes(target)) + whereItDiffers(target))));
    }
    table.print(terminal);
  }

  static void printWhole(Terminal terminal, Target target) {
    TargetSpec spec = target.getSpec();
    terminal.print(
        new Span(Style.BOLD, spec.getName()), Span.plain(": "), state(target.getSyncState()));
    Table facts = new Table();
    target.getReason().lines().forEach(line -> facts.row("Why", line));
    facts
        .row("Address", spec.getAddress() + ", " + security(spec.getSecurity()))
        .row("Model", spec.getModel())
        .row("Dialect", dialect(spec.getDialect(), spec.getDialectSettingsMap()))
        .row("Labels", Phrases.orDash(Phrases.pairs(spec.getLabelsMap())))
        .row(
            "Persistent",
            spec.getPersistent()
                ? "yes"
                : "no: it is compared after each new connection, and sent what it has lost")
        .row(
            "Imported",
            target.getImported()
                ? "yes"
                : "no: changes are validated without the values that it holds")
        .row("Drift check", policy(spec))
        .row("Master", Phrases.orDash(target.getMaster()) + ", term " + target.getTerm())
        .row("Committed", Long.toString(target.getCommittedIndex()))
        .row("Applied", Long.toString(target.getAppliedIndex()));
    notes(target).forEach(note -> facts.row("Note", note));
    target.getDifferingPathsList().forEach(path -> facts.row("Differs at", path));
    target
        .getUnknownList()
        .forEach(place -> facts.row("Unknown", place.getPath() + ": " + place.getReason()));
    facts.print(terminal, "  ");
  }

  /** As in "imported 12 values as transaction 3". */
  static String describe(ImportResult result) {
    if (result.getTransaction() == 0) {
      return "the device holds nothing new";
    }
    if (result.getLeaves() == 0) {
      return result.getSkippedCount() == 0
          ? "there was nothing to import"
          : "nothing could be imported";
    }
    return "imported "
        + Phrases.count(result.getLeaves(), "value")
        + " as transaction "
        + result.getTransaction();
  }

  static String dialect(String preset, Map<String, String> settings) {
    return preset + (settings.isEmpty() ? "" : " with " + Phrases.pairs(settings));
  }

  static void printProbed(Terminal terminal, TargetSpec spec) {
    terminal.print(
        "  Its dialect is " + dialect(spec.getDialect(), spec.getDialectSettingsMap()) + ".");
  }

  static void warnOfSkipped(Terminal terminal, String target, ImportResult result) {
    result.getSkippedList().forEach(line -> terminal.warn(target + ": not imported: " + line));
  }

  private static String whereItDiffers(Target target) {
    List<String> paths = target.getDifferingPathsList();
    return paths.isEmpty()
        ? ""
        : ": "
            + String.join(", ", paths.subList(0, Math.min(paths.size(), PATHS_IN_A_LIST)))
            + (paths.size() > PATHS_IN_A_LIST ? ", ..." : "");
  }

  private static List<String> notes(Target target) {
    List<String> notes = new ArrayList<>();
    if (target.getPending() > 0) {
      notes.add(target.getPending() + " pending");
    }
    target.getOwedRestoresList().forEach(index -> notes.add("owed the restore of " + index));
    if (target.getUnconfirmed() != 0) {
      notes.add("transaction " + target.getUnconfirmed() + " is unconfirmed");
    }
    if (target.getDrifted() > 0) {
      notes.add("drift in " + Phrases.count(target.getDrifted(), "value"));
    } else if (target.getDiffers()) {
      notes.add("differs from its intended configuration");
    }
    return notes;
  }

  private static String security(DeviceSecurity security) {
    List<String> parts = new ArrayList<>();
    parts.add(
        security.getInsecure()
            ? "plain text"
            : security.getSkipVerify() ? "TLS, not verified" : "TLS");
    Stream.of(
            Map.entry("server name ", security.getServerName()),
            Map.entry("CA ", security.getCa()),
            Map.entry("certificate ", security.getCertificate()),
            Map.entry("key ", security.getKey()),
            Map.entry("user ", security.getUsername()),
            Map.entry("password ", security.getPassword()))
        .filter(part -> !part.getValue().isEmpty())
        .forEach(part -> parts.add(part.getKey() + part.getValue()));
    return String.join(", ", parts);
  }

  private static Span state(SyncState state) {
    Style style =
        switch (state) {
          case SYNC_STATE_SYNCHRONIZED -> Style.GREEN;
          case SYNC_STATE_UNREACHABLE, SYNC_STATE_REFUSED -> Style.RED;
          default -> Style.YELLOW;
        };
    return new Span(style, stateName(state).toLowerCase(Locale.ROOT));
  }

  private static String stateName(SyncState state) {
    return state.name().replace("SYNC_STATE_", "");
  }

  private static String policy(TargetSpec spec) {
    return spec.getDriftPolicy().name().replace("DRIFT_POLICY_", "").toLowerCase(Locale.ROOT);
  }
}
