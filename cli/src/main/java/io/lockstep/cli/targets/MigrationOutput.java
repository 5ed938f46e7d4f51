package io.lockstep.cli.targets;

import io.lockstep.api.v1.MigrateTargetsResponse.Finding;
import io.lockstep.api.v1.MigrateTargetsResponse.Result;
import io.lockstep.cli.terminal.Json;
import io.lockstep.cli.terminal.Span;
import io.lockstep.cli.terminal.Style;
import io.lockstep.cli.terminal.Terminal;
import java.util.List;

/** Formats each target's result of a migration to one model, as text and as JSON. */
record MigrationOutput(Terminal terminal, String model, boolean dryRun) {
  Json json(Result result) {
    return Json.object()
        .put("target", result.getTarget())
        .put("model", model)
        .optional("previousModel", result.getPreviousModel())
        .put("dryRun", dryRun)
        .optional("error", result.getError())
        .optional("transaction", result.getTransaction())
        .put("dropped", findings(result.getDroppedList()))
        .put("droppedDeletions", findings(result.getDroppedDeletionsList()))
        .put("violations", findings(result.getViolationsList()))
        .put("omitted", result.getOmitted())
        .put("import", result.hasImported() ? TargetOutput.json(result.getImported()) : Json.NULL)
        .optional("importError", result.getImportError());
  }

  private static Json findings(List<Finding> findings) {
    return Json.array(
        findings,
        each -> Json.object().put("path", each.getPath()).put("reason", each.getReason()));
  }

  void print(Result result) {
    if (!result.getError().isEmpty()) {
      return;
    }
    String move = " from " + result.getPreviousModel() + " to " + model;
    String what =
        result.getPreviousModel().equals(model)
            ? "has the model " + model + " already"
            : dryRun
                ? "would move" + move
                : "moved" + move + " as transaction " + result.getTransaction();
    String imported =
        result.hasImported() ? "; " + TargetOutput.describe(result.getImported()) : "";
    terminal.print(result.getTarget() + " " + what + imported + ".");
    String drop = dryRun ? "would drop " : "dropped ";
    print(drop, result.getDroppedList());
    print(drop + "the remembered deletion of ", result.getDroppedDeletionsList());
    print("new violation: ", result.getViolationsList());
    if (result.getOmitted() > 0) {
      terminal.print("  and " + result.getOmitted() + " more");
    }
  }

  private void print(String lead, List<Finding> findings) {
    for (Finding each : findings) {
      terminal.print(
          new Span(Style.YELLOW, "  " + lead + each.getPath() + ": " + each.getReason()));
    }
  }

  void warn(Result result) {
    String target = result.getTarget();
    TargetOutput.warnOfSkipped(terminal, target, result.getImported());
    if (!result.getError().isEmpty()) {
      terminal.error(target + ": not moved: " + withoutTargetPrefix(target, result.getError()));
    } else if (!result.getImportError().isEmpty()) {
      terminal.warn(
          "%s: not imported: %s; run 'lockstep import %s' once it can be read"
              .formatted(target, withoutTargetPrefix(target, result.getImportError()), target));
    }
  }

  private static String withoutTargetPrefix(String target, String reason) {
    return reason.startsWith(target + ": ") ? reason.substring(target.length() + 2) : reason;
  }
}
