package io.lockstep.cli.model;

import io.lockstep.cli.files.InputFile;
import io.lockstep.cli.targets.DeviceOptions;
import io.lockstep.cli.terminal.ExitCode;
import io.lockstep.cli.terminal.Json;
import io.lockstep.cli.terminal.OutputFormat;
import io.lockstep.cli.terminal.Span;
import io.lockstep.cli.terminal.Style;
import io.lockstep.cli.terminal.Subcommand;
import io.lockstep.model.BadInput;
import io.lockstep.model.Limits;
import io.lockstep.model.input.ValueReader;
import io.lockstep.model.schema.Mode;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Node;
import io.lockstep.model.validate.Validator;
import io.lockstep.model.validate.Violation;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "validate",
    description = {
      "Check whole configurations against a model, with no server.",
      "JSON must follow RFC 7951 to the letter. In YAML the model decides each value's type."
    },
    footer = {"Example:", "  lockstep validate --models examples/models examples/ntp.json"})
public final class ValidateCommand extends Subcommand {
  private record Verdict(String file, List<String> reasons) {}

  @Option(
      names = "--models",
      paramLabel = "DIR",
      required = true,
      description = "The .yang files, with those that they import. Repeat it for more folders.")
  List<Path> folders = new ArrayList<>();

  @Mixin ModuleOptions modules = new ModuleOptions();
  @Mixin DeviceOptions device = new DeviceOptions();

  @Option(
      names = "--lenient",
      description = "Take JSON as a Set does: numbers in quotes, names without their module.")
  boolean lenient;

  @Option(
      names = "--format",
      paramLabel = "text|json",
      description = "Print for people, or for scripts.")
  OutputFormat format = OutputFormat.TEXT;

  @Parameters(
      arity = "1..*",
      paramLabel = "FILE",
      description = "A configuration in JSON or YAML, or - for standard input.")
  List<String> files = new ArrayList<>();

  @Override
  protected ExitCode run() throws BadInput, IOException {
    Schema schema = modules.compile(folders, DeviceModules.ask(device, terminal()), terminal());
    schema.warnings().forEach(terminal()::warn);
    Validator validator = new Validator(schema);
    List<Verdict> verdicts = new ArrayList<>();
    for (String file : files) {
      Verdict verdict = new Verdict(file, reasons(schema, validator, Path.of(file)));
      verdicts.add(verdict);
      if (format == OutputFormat.TEXT) {
        describe(verdict).forEach(line -> terminal().print(Span.plain(file + ": "), line));
      }
    }
    if (format == OutputFormat.JSON) {
      Json.array(verdicts, ValidateCommand::json).print(terminal());
    }
    return verdicts.stream().allMatch(verdict -> verdict.reasons.isEmpty())
        ? ExitCode.DONE
        : ExitCode.FAILED;
  }

  private List<String> reasons(Schema schema, Validator validator, Path path) throws IOException {
    try {
      InputFile file = modules.encoding.read(path);
      if (file.text().isBlank()) {
        return List.of("the file is empty; a configuration with nothing in it is {}");
      }
      Mode mode = !file.isJson() ? Mode.UNTYPED : lenient ? Mode.LENIENT : Mode.STRICT;
      Node root =
          new ValueReader(schema, mode).json(io.lockstep.model.tree.Path.ROOT, file.asJson());
      return validator.all(root instanceof Node.Branch branch ? branch : Node.Branch.EMPTY).stream()
          .limit(Limits.ERRORS)
          .map(Violation::toString)
          .toList();
    } catch (BadInput bad) {
      String named = path + ": ";
      return bad.reasons().stream()
          .map(reason -> reason.startsWith(named) ? reason.substring(named.length()) : reason)
          .toList();
    }
  }

  private static List<Span> describe(Verdict verdict) {
    return verdict.reasons.isEmpty()
        ? List.of(new Span(Style.GREEN, "ok"))
        : verdict.reasons.stream()
            .map(reason -> new Span(Style.RED, "invalid: " + reason))
            .toList();
  }

  private static Json json(Verdict verdict) {
    return Json.object()
        .put("file", verdict.file)
        .put("valid", verdict.reasons.isEmpty())
        .put("reasons", Json.strings(verdict.reasons));
  }
}
