package io.lockstep.cli.cluster;

import io.lockstep.api.v1.ClusterServiceGrpc;
import io.lockstep.api.v1.ClusterStatus;
import io.lockstep.api.v1.ResumeRequest;
import io.lockstep.cli.client.Client;
import io.lockstep.cli.command.ClientCommand;
import io.lockstep.cli.terminal.ExitCode;
import picocli.CommandLine.Command;

@Command(
    name = "resume",
    description = "Let a cluster that was restored from a backup write to its devices.",
    footer = {"Example:", "  lockstep cluster resume"})
final class ResumeCommand extends ClientCommand {
  @Override
  protected ExitCode run(Client client) throws InterruptedException {
    ClusterStatus status =
        client.write(ClusterServiceGrpc.getResumeMethod(), ResumeRequest.getDefaultInstance());
    print(StatusOutput.json(status), () -> terminal().print("The cluster writes to its devices."));
    return ExitCode.DONE;
  }
}
