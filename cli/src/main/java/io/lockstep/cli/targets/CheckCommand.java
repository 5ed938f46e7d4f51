package io.lockstep.cli.targets;

import io.lockstep.api.v1.CheckTargetRequest;
import io.lockstep.api.v1.CheckTargetResponse;
import io.lockstep.api.v1.CheckTargetResponse.Finding;
import io.lockstep.api.v1.CheckTargetResponse.Verdict;
import io.lockstep.api.v1.TargetServiceGrpc;
import io.lockstep.cli.client.Client;
import io.lockstep.cli.command.ClientCommand;
import io.lockstep.cli.terminal.CommandFailure;
import io.lockstep.cli.terminal.ExitCode;
import io.lockstep.cli.terminal.Json;
import io.lockstep.cli.terminal.Phrases;
import io.lockstep.cli.terminal.Span;
import io.lockstep.cli.terminal.Style;
import io.lockstep.cli.terminal.Table;
import io.lockstep.model.BadInput;
import io.lockstep.model.input.TextPaths;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "check",
    description = {
      "Try a target's device: connection, login, reading, modules and master arbitration.",
      "Exits with 1 if a check fails. The JSON holds no configuration or secret, so it can go into a bug report."
    },
    footer = {
      "Examples:",
      "  lockstep target check device-1",
      "  lockstep target check device-1 --write /system/motd"
    })
final class CheckCommand extends ClientCommand {
  /** The most lines shown for one finding, so that the report fits on one screen. */
  private static final int LINES_OF_A_FINDING = 5;

  @Parameters(paramLabel = "NAME", description = "The target.")
  String name = "";

  @Option(
      names = "--write",
      paramLabel = "PATH[=VALUE]",
      description =
          "Also write this harmless leaf in each shape of value, read it back, and restore it. A leaf that is not text needs a VALUE.")
  @Nullable String write;

  @Override
  protected ExitCode run(Client client) throws InterruptedException {
    CheckTargetResponse report = client.read(TargetServiceGrpc.getCheckTargetMethod(), request());
    boolean passed =
        report.getFindingsList().stream().noneMatch(each -> each.getVerdict() == Verdict.FAIL);
    print(json(report, passed), () -> printText(report, passed));
    return passed ? ExitCode.DONE : ExitCode.FAILED;
  }

  private CheckTargetRequest request() {
    CheckTargetRequest.Builder request = CheckTargetRequest.newBuilder().setName(name);
    if (write == null) {
      return request.build();
    } else if (write.isBlank()) {
      throw CommandFailure.usage("--write needs the path of a leaf");
    }
    try {
      TextPaths.Assignment given = TextPaths.assignment(write);
      request.setWritePath(TextPaths.format(given.path())).setWriteValue(given.value());
    } catch (BadInput noValue) {
      request.setWritePath(write);
    }
    return request.build();
  }

  private Json json(CheckTargetResponse report, boolean passed) {
    return Json.object()
        .put("target", name)
        .put("passed", passed)
        .put("dialect", report.getDialect())
        .put("dialectSettings", Json.strings(report.getDialectSettingsMap()))
        .put(
            "checks",
            Json.array(
                report.getFindingsList(),
                finding ->
                    Json.object()
                        .put("check", finding.getCheck())
                        .put("verdict", finding.getVerdict().name())
                        .put("summary", finding.getSummary())
                        .put("items", Json.strings(finding.getItemsList()))))
        .put("suggestedSettings", Json.strings(report.getSuggestedSettingsMap()))
        .put("workingValues", Json.strings(report.getWorkingValuesList()));
  }

  private void printText(CheckTargetResponse report, boolean passed) {
    terminal()
        .print(
            new Span(Style.BOLD, name),
            Span.plain(
                " with the dialect "
                    + TargetOutput.dialect(report.getDialect(), report.getDialectSettingsMap())));
    Table table = new Table();
    for (Finding finding : report.getFindingsList()) {
      table.row(
          List.of(
              Span.plain(finding.getCheck()),
              verdict(finding.getVerdict()),
              Span.plain(finding.getSummary())));
      List<String> lines =
          finding.getDetailsCount() > 0 ? finding.getDetailsList() : finding.getItemsList();
      lines.stream().limit(LINES_OF_A_FINDING).forEach(line -> table.row("", "", "  " + line));
      if (lines.size() > LINES_OF_A_FINDING) {
        table.row("", "", "  and more; --format json lists them");
      }
    }
    table.print(terminal(), "  ");
    if (report.getSuggestedSettingsCount() > 0) {
      terminal()
          .print("These settings read it: " + Phrases.pairs(report.getSuggestedSettingsMap()));
    }
    terminal().print(passed ? "No check failed." : "Do not manage " + name + " with Lockstep yet.");
  }

  private static Span verdict(Verdict verdict) {
    String word = verdict.name().toLowerCase(Locale.ROOT);
    return switch (verdict) {
      case PASS -> new Span(Style.GREEN, word);
      case WARNING -> new Span(Style.YELLOW, word);
      case FAIL -> new Span(Style.RED, word);
      default -> Span.plain(word);
    };
  }
}
