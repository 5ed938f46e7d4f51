package io.lockstep.cli.targets;

import io.lockstep.api.v1.CheckDriftRequest;
import io.lockstep.api.v1.CheckDriftResponse;
import io.lockstep.api.v1.Drift;
import io.lockstep.api.v1.TargetServiceGrpc;
import io.lockstep.api.v1.Transaction;
import io.lockstep.api.v1.TransactionOptions;
import io.lockstep.cli.client.Client;
import io.lockstep.cli.command.ClientCommand;
import io.lockstep.cli.terminal.CommandFailure;
import io.lockstep.cli.terminal.ExitCode;
import io.lockstep.cli.terminal.Json;
import io.lockstep.cli.terminal.Phrases;
import io.lockstep.cli.terminal.Span;
import io.lockstep.cli.terminal.Style;
import io.lockstep.cli.terminal.Table;
import io.lockstep.cli.transaction.DeadlineOption;
import io.lockstep.cli.transaction.TransactionOutcome;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.TreeMap;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "drift",
    description = {
      "Compare what the devices hold with what they should.",
      "It exits 5 if it finds a changed or missing value and leaves it so. An unmanaged value is one that Lockstep knows nothing of."
    },
    footer = {"Example:", "  lockstep drift 'device-*' --repair"})
public final class DriftCommand extends ClientCommand {
  @Parameters(paramLabel = "TARGET", description = "Names or globs (default: every target).")
  List<String> targets = new ArrayList<>();

  @Option(names = "--repair", description = "Send the intended values to the devices.")
  boolean repair;

  @Option(
      names = "--accept",
      description = "Take the devices' values, as a transaction that sends nothing.")
  boolean accept;

  @Option(
      names = "--force",
      description =
          "With --accept: even at leaves that intents own, which then show as overridden.")
  boolean force;

  @Mixin DeadlineOption deadline = new DeadlineOption();

  @Override
  protected ExitCode run(Client client) throws InterruptedException {
    CheckDriftResponse found = check(client);
    List<Drift> lines =
        found.getDriftList().stream()
            .sorted(Comparator.comparing(Drift::getTarget, Phrases.naturalOrder()))
            .toList();
    print(
        Json.array(lines, DriftCommand::json), () -> printText(lines, found.getErrorsCount() == 0));
    new TreeMap<>(found.getErrorsMap())
        .forEach(
            (target, why) ->
                terminal().error(why.startsWith(target + ": ") ? why : target + ": " + why));
    ExitCode exit;
    if (found.hasTransaction()) {
      exit = conclude(found.getTransaction());
      boolean stays =
          repair
              && lines.stream()
                  .anyMatch(line -> line.getDeviceOwn() && line.getKind() != Drift.Kind.UNMANAGED);
      exit = exit == ExitCode.DONE && stays ? ExitCode.DRIFT : exit;
    } else {
      exit =
          lines.stream().anyMatch(line -> line.getKind() != Drift.Kind.UNMANAGED)
              ? ExitCode.DRIFT
              : ExitCode.DONE;
    }
    return exit == ExitCode.DONE && found.getErrorsCount() > 0 ? ExitCode.FAILED : exit;
  }

  private CheckDriftResponse check(Client client) throws InterruptedException {
    if (repair && accept) {
      throw CommandFailure.usage("give --repair or --accept, not both");
    }
    if (force && !accept) {
      throw CommandFailure.usage("--force needs --accept");
    }
    CheckDriftRequest.Builder request =
        CheckDriftRequest.newBuilder().addAllTargets(targets).setForce(force);
    TransactionOptions.Builder options = deadline.addTo(TransactionOptions.newBuilder());
    if (options.hasApplyWithin()) {
      if (!repair && !accept) {
        throw CommandFailure.usage("--apply-within needs --repair or --accept");
      }
      request.setApplyWithin(options.getApplyWithin());
    }
    if (!repair && !accept) {
      return client.read(TargetServiceGrpc.getCheckDriftMethod(), request.build());
    }
    request.setAction(repair ? CheckDriftRequest.Action.REPAIR : CheckDriftRequest.Action.ACCEPT);
    return client.write(TargetServiceGrpc.getCheckDriftMethod(), request.build());
  }

  private ExitCode conclude(Transaction transaction) {
    transaction.getWarningsList().forEach(terminal()::warn);
    ExitCode exit = TransactionOutcome.exit(transaction);
    if (exit != ExitCode.DONE) {
      TransactionOutcome.explain(terminal(), transaction);
    } else if (!printsJson()) {
      TransactionOutcome.printSuccess(terminal(), transaction);
    }
    return exit;
  }

  private void printText(List<Drift> lines, boolean allRead) {
    if (lines.isEmpty()) {
      terminal().print(allRead ? "No drift." : "No drift on the devices that could be read.");
      return;
    }
    Table table = new Table("TARGET", "KIND", "PATH", "INTENDED", "ACTUAL");
    for (Drift line : lines) {
      table.row(
          List.of(
              Span.plain(line.getTarget()),
              new Span(
                  line.getKind() == Drift.Kind.UNMANAGED ? Style.FAINT : Style.RED,
                  Phrases.lower(line.getKind())
                      + (line.getDeviceOwn() ? " (the device's own)" : "")),
              Span.plain(line.getPath()),
              Span.plain(Phrases.orDash(line.getIntended())),
              Span.plain(Phrases.orDash(line.getActual()))));
    }
    table.print(terminal());
  }

  private static Json json(Drift line) {
    Json.ObjectBuilder json =
        Json.object()
            .put("target", line.getTarget())
            .put("path", line.getPath())
            .put("kind", Phrases.lower(line.getKind()))
            .put("intended", Json.embedded(line.getIntended()))
            .put("actual", Json.embedded(line.getActual()));
    return line.getDeviceOwn() ? json.put("deviceOwn", true) : json;
  }
}
