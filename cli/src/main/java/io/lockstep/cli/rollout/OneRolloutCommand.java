package io.lockstep.cli.rollout;

import io.lockstep.api.v1.AbortRolloutRequest;
import io.lockstep.api.v1.GetRolloutRequest;
import io.lockstep.api.v1.PauseRolloutRequest;
import io.lockstep.api.v1.ResumeRolloutRequest;
import io.lockstep.api.v1.Rollout;
import io.lockstep.api.v1.RolloutServiceGrpc;
import io.lockstep.cli.client.Client;
import io.lockstep.cli.command.ClientCommand;
import io.lockstep.cli.command.ReadLevelOptions;
import io.lockstep.cli.command.WholeNumber;
import io.lockstep.cli.terminal.ExitCode;
import java.util.function.Consumer;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** The commands that take one rollout's id. */
abstract class OneRolloutCommand extends ClientCommand {
  @Parameters(paramLabel = "ID", converter = WholeNumber.class, description = "The rollout.")
  long id;

  final RolloutOutcome outcome() {
    return new RolloutOutcome(terminal(), printsJson());
  }

  /** Prints the rollout if JSON was asked for, and returns it. */
  final Rollout printed(Rollout rollout) {
    print(RolloutJson.of(rollout), () -> {});
    return rollout;
  }

  @Command(
      name = "show",
      description = "Show a rollout's waves and checks, and why it is paused or undone.",
      footer = {"Example:", "  lockstep rollout show 7"})
  static final class Show extends OneRolloutCommand {
    @Mixin ReadLevelOptions level = new ReadLevelOptions();

    @Override
    protected ExitCode run(Client client) throws InterruptedException {
      GetRolloutRequest request = GetRolloutRequest.newBuilder().setId(id).build();
      Rollout rollout =
          client.read(RolloutServiceGrpc.getGetRolloutMethod(), request, level.metadata());
      print(RolloutJson.of(rollout), () -> RolloutText.printWhole(terminal(), rollout));
      return ExitCode.DONE;
    }
  }

  @Command(
      name = "watch",
      description = {
        "Follow a rollout until it ends or pauses.",
        "Exits 0 if it is done, 1 if it is undone, and 4 if it is paused. JSON comes one object a line."
      },
      footer = {"Example:", "  lockstep rollout watch 7"})
  static final class Watch extends OneRolloutCommand {
    @Override
    protected ExitCode run(Client client) throws InterruptedException {
      Consumer<Rollout> each =
          printsJson() ? RolloutJson.linePrinter(terminal()) : new WaveProgress(terminal());
      RolloutFollower follower = new RolloutFollower(client, terminal(), timeout());
      return outcome().followed(follower.await(follower.get(id), each));
    }
  }

  @Command(
      name = "pause",
      description = "Start no further wave. A check that fails still undoes the rollout.",
      footer = {"Example:", "  lockstep rollout pause 7"})
  static final class Pause extends OneRolloutCommand {
    @Override
    protected ExitCode run(Client client) throws InterruptedException {
      PauseRolloutRequest request = PauseRolloutRequest.newBuilder().setId(id).build();
      return outcome()
          .paused(printed(client.write(RolloutServiceGrpc.getPauseRolloutMethod(), request)));
    }
  }

  @Command(
      name = "resume",
      description = "Let a paused rollout go on. A wave that has not passed soaks again.",
      footer = {"Example:", "  lockstep rollout resume 7"})
  static final class Resume extends OneRolloutCommand {
    @Override
    protected ExitCode run(Client client) throws InterruptedException {
      ResumeRolloutRequest request = ResumeRolloutRequest.newBuilder().setId(id).build();
      return outcome()
          .resumed(printed(client.write(RolloutServiceGrpc.getResumeRolloutMethod(), request)));
    }
  }

  @Command(
      name = "abort",
      description = "Undo every wave, the newest first.",
      footer = {"Example:", "  lockstep rollout abort 7"})
  static final class Abort extends OneRolloutCommand {
    @Override
    protected ExitCode run(Client client) throws InterruptedException {
      AbortRolloutRequest request = AbortRolloutRequest.newBuilder().setId(id).build();
      Rollout undoing = client.write(RolloutServiceGrpc.getAbortRolloutMethod(), request);
      RolloutFollower follower = new RolloutFollower(client, terminal(), timeout());
      return outcome().aborted(printed(follower.await(undoing, false)));
    }
  }
}
