package io.lockstep.controller.proof.simulation;

import io.lockstep.api.log.Command;
import io.lockstep.api.log.Registration;
import io.lockstep.controller.core.query.Lookup;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.proof.Commands;
import io.lockstep.model.change.OperationWriter;
import io.lockstep.model.validate.Migration;
import java.util.List;
import java.util.function.Consumer;

/** The commands that add and remove models, and move targets between them. */
final class ModelCommands {
  private ModelCommands() {}

  /** As in {@code add lab-next}, {@code update a lab-next}, {@code migrate a lab-next}. */
  static Command parse(State state, List<String> words, Consumer<String> output) throws Refused {
    String name = words.get(1);
    Command.Builder command =
        switch (words.get(0)) {
          case "add" -> add(name);
          case "remove" -> Command.newBuilder().setRemoveModel(name);
          case "update" ->
              Command.newBuilder().setUpdateTarget(moved(Lookup.target(state, name), words.get(2)));
          case "migrate" -> migrate(Lookup.target(state, name), words.get(2), output);
          default -> throw new IllegalArgumentException("a model cannot " + words);
        };
    return command.build();
  }

  static Command.Builder add(String name) {
    Command.Builder command = Command.newBuilder();
    command.getAddModelBuilder().getSummaryBuilder().setName(name);
    return command;
  }

  static Command.Builder migrate(Target target, String model, Consumer<String> findings) {
    String own = target.spec().getModel();
    Migration migration =
        Migration.of(
            LabModels.validator(own),
            LabModels.validator(model),
            target.committed(),
            target.owed().keys());
    migration.dropped().forEach(each -> findings.accept("drops " + each));
    migration.droppedDeletions().forEach(each -> findings.accept("drops the deletion of " + each));
    migration.violations().forEach(each -> findings.accept("keeps " + each));
    return Command.newBuilder()
        .setMigrate(
            Command.Migrate.newBuilder()
                .setTarget(moved(target, model))
                .setDroppedOwedPaths(OperationWriter.writePaths(migration.droppedOwed()))
                .setShare(Commands.share(target, migration.operations()).setModel(own)));
  }

  /** Marks each share with the model that its target has now. */
  static Command.Submit.Builder underOwnModels(State state, Command.Submit.Builder submit) {
    for (Command.Share.Builder share : submit.getSharesBuilderList()) {
      Target target = state.targets().get(share.getTarget());
      if (target != null) {
        share.setModel(target.spec().getModel());
      }
    }
    return submit;
  }

  private static Registration moved(Target target, String model) {
    return target.stored().getRegistration().toBuilder()
        .setSpec(target.spec().toBuilder().setModel(model))
        .build();
  }
}
