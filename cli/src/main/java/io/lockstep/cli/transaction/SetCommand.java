package io.lockstep.cli.transaction;

import io.lockstep.api.v1.ChangeRequest;
import io.lockstep.api.v1.Edit;
import io.lockstep.api.v1.StartRolloutRequest;
import io.lockstep.api.v1.TargetEdits;
import io.lockstep.api.v1.TransactionOptions;
import io.lockstep.api.v1.TransactionServiceGrpc;
import io.lockstep.cli.client.Client;
import io.lockstep.cli.command.RawAssignment;
import io.lockstep.cli.files.InputFile;
import io.lockstep.cli.terminal.CommandFailure;
import io.lockstep.cli.terminal.ExitCode;
import io.lockstep.model.BadInput;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "set",
    description = {
      "Change one or more targets, as one transaction or in waves.",
      "On each target the deletes go first, then the replaces, then the updates. A VALUE is a leaf's text, or JSON for a leaf-list or a subtree."
    },
    footer = {
      "Example:",
      "  lockstep set --target 'device-*' --update '/interfaces/interface[name=eth1]/mtu=9000'"
    })
public final class SetCommand extends ChangeCommand<ChangeRequest> {
  @Mixin TargetSelector selector = new TargetSelector();
  @Mixin ForceOption force = new ForceOption();

  @Option(
      names = "--update",
      paramLabel = "PATH=VALUE",
      description = "Merge a value into what is there.")
  List<String> updates = new ArrayList<>();

  @Option(
      names = "--replace",
      paramLabel = "PATH=VALUE",
      description = "Put a value in place of all that is there.")
  List<String> replaces = new ArrayList<>();

  @Option(
      names = "--delete",
      paramLabel = "PATH",
      description = "Delete what is there. The path may hold wildcards.")
  List<String> deletes = new ArrayList<>();

  @Option(
      names = "--update-file",
      paramLabel = "PATH=FILE",
      description = "Like --update, with the value in a JSON or YAML file.")
  List<String> updateFiles = new ArrayList<>();

  @Option(
      names = "--replace-file",
      paramLabel = "PATH=FILE",
      description = "Like --replace, with the value in a JSON or YAML file.")
  List<String> replaceFiles = new ArrayList<>();

  @Override
  protected ExitCode sendAtOnce(Client client, ChangeRequest request) throws InterruptedException {
    return reporter(client).report(call(client, TransactionServiceGrpc.getChangeMethod(), request));
  }

  @Override
  protected StartRolloutRequest.Builder asRollout(ChangeRequest change) {
    return StartRolloutRequest.newBuilder().setChange(change);
  }

  @Override
  protected ChangeRequest request(Client client, TransactionOptions.Builder options)
      throws BadInput, IOException {
    if (!selector.isGiven()) {
      throw CommandFailure.usage("name the targets with --target or --label");
    }
    TargetEdits.Builder group = selector.addTo(TargetEdits.newBuilder());
    for (String path : deletes) {
      group.addEdits(edit(Edit.Verb.DELETE, path));
    }
    addWrites(group, Edit.Verb.REPLACE, replaceFiles, replaces);
    addWrites(group, Edit.Verb.UPDATE, updateFiles, updates);
    if (group.getEditsCount() == 0) {
      throw CommandFailure.usage("give at least one --update, --replace or --delete");
    }
    return ChangeRequest.newBuilder()
        .addChanges(group)
        .setOptions(confirm.addTo(force.addTo(options)))
        .build();
  }

  private void addWrites(
      TargetEdits.Builder group, Edit.Verb verb, List<String> files, List<String> values)
      throws BadInput, IOException {
    for (String assignment : files) {
      RawAssignment sides = RawAssignment.of(assignment);
      InputFile file = encoding.read(Path.of(sides.value()));
      Edit.Builder edit = edit(verb, sides.path()).setSource(file.name());
      try {
        group.addEdits(
            file.isJson() ? edit.setJson(file.asJson()) : edit.setUntypedJson(file.asJson()));
      } catch (BadInput bad) {
        throw bad.in(file.name());
      }
    }
    for (String assignment : values) {
      RawAssignment sides = RawAssignment.of(assignment);
      group.addEdits(edit(verb, sides.path()).setText(sides.value()));
    }
  }

  /** An unset shell variable must not stand for the whole configuration. */
  private static Edit.Builder edit(Edit.Verb verb, String path) {
    if (path.isBlank()) {
      throw CommandFailure.usage("a path is empty; the whole configuration is /");
    }
    return Edit.newBuilder().setVerb(verb).setPath(path);
  }
}
