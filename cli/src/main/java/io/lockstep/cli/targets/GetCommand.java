package io.lockstep.cli.targets;

import io.lockstep.api.v1.Configuration;
import io.lockstep.api.v1.ConfigurationServiceGrpc;
import io.lockstep.api.v1.GetConfigurationRequest;
import io.lockstep.cli.client.Client;
import io.lockstep.cli.command.ClientCommand;
import io.lockstep.cli.command.ReadLevelOptions;
import io.lockstep.cli.command.WholeNumber;
import io.lockstep.cli.terminal.CommandFailure;
import io.lockstep.cli.terminal.ExitCode;
import io.lockstep.cli.terminal.Json;
import io.lockstep.cli.terminal.Phrases;
import io.lockstep.cli.terminal.Table;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "get",
    description = "Show what a target should hold: its committed configuration, as RFC 7951 JSON.",
    footer = {
      "Example:",
      "  lockstep get --target device-1 --path '/interfaces/interface[name=*]/mtu'"
    })
public final class GetCommand extends ClientCommand {
  @Option(
      names = {"-t", "--target"},
      paramLabel = "T",
      required = true,
      description = "The target.")
  String target = "";

  @Option(
      names = "--path",
      paramLabel = "PATH",
      description = "Only this part. The path may hold wildcards.")
  String path = "";

  @Option(
      names = "--at",
      paramLabel = "INDEX",
      converter = WholeNumber.class,
      description = "As it was after this transaction.")
  @Nullable Long at;

  @Option(names = "--applied", description = "What the device has acknowledged, instead.")
  boolean applied;

  @Option(
      names = "--writers",
      description =
          "Show which transaction and user last wrote each leaf, and which intents own it.")
  boolean writers;

  @Mixin ReadLevelOptions level = new ReadLevelOptions();

  @Override
  protected ExitCode run(Client client) throws InterruptedException {
    GetConfigurationRequest.Builder request =
        GetConfigurationRequest.newBuilder()
            .setTarget(target)
            .setPath(path)
            .setApplied(applied)
            .setWriters(writers);
    if (at != null) {
      request.setAtIndex(at);
    }
    Configuration answer =
        client.read(
            ConfigurationServiceGrpc.getGetConfigurationMethod(),
            request.build(),
            level.metadata());
    if (answer.getMatchesCount() == 0) {
      throw new CommandFailure(target + ": nothing is set at " + path);
    }
    print(json(answer).optional("session", client.session()), () -> printText(answer));
    return ExitCode.DONE;
  }

  private void printText(Configuration answer) {
    if (writers) {
      printWriters(answer.getWritersList());
    } else if (answer.getMatchesCount() == 1 && !path.contains("*") && !path.contains("...")) {
      Json.embedded(answer.getMatches(0).getValue()).print(terminal());
    } else {
      Table table = new Table("PATH", "VALUE");
      answer.getMatchesList().forEach(match -> table.row(match.getPath(), match.getValue()));
      table.print(terminal());
    }
  }

  /** The column of owners appears only if there is an owner. */
  private void printWriters(List<Configuration.Writer> leaves) {
    boolean owned = leaves.stream().anyMatch(leaf -> leaf.getOwnersCount() > 0);
    Table table = new Table("PATH", "VALUE", "TRANSACTION", "USER", owned ? "OWNERS" : "");
    for (Configuration.Writer writer : leaves) {
      String owners =
          String.join(", ", writer.getOwnersList())
              + (writer.getOverridden() ? " (overridden)" : "");
      table.row(
          writer.getPath(),
          writer.getValue(),
          writer.getTransaction() + (writer.getImported() ? " (import)" : ""),
          Phrases.orDash(writer.getUser()),
          owned ? Phrases.orDash(owners) : "");
    }
    table.print(terminal());
  }

  private Json.ObjectBuilder json(Configuration answer) {
    Json.ObjectBuilder json =
        Json.object()
            .put("target", answer.getTarget())
            .put("committedIndex", answer.getCommittedIndex())
            .put("committedTerm", answer.getCommittedTerm())
            .put("appliedIndex", answer.getAppliedIndex())
            .put("appliedTerm", answer.getAppliedTerm())
            .put(
                "values",
                Json.array(
                    answer.getMatchesList(), match -> value(match.getPath(), match.getValue())));
    return writers
        ? json.put("writers", Json.array(answer.getWritersList(), GetCommand::writer))
        : json;
  }

  private static Json writer(Configuration.Writer writer) {
    return value(writer.getPath(), writer.getValue())
        .put("transaction", writer.getTransaction())
        .optional("user", writer.getUser())
        .put("imported", writer.getImported())
        .put("owners", Json.strings(writer.getOwnersList()))
        .put("overridden", writer.getOverridden());
  }

  private static Json.ObjectBuilder value(String path, String json) {
    return Json.object().put("path", path).put("value", Json.embedded(json));
  }
}
