package io.lockstep.cli.cluster;

import io.lockstep.api.v1.ClusterServiceGrpc;
import io.lockstep.api.v1.GetStatusRequest;
import io.lockstep.cli.client.Client;
import io.lockstep.cli.command.ClientCommand;
import io.lockstep.cli.command.WatchOption;
import io.lockstep.cli.terminal.ExitCode;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "status",
    description = "Show the nodes and the leader, as one node sees them. It needs no majority.",
    footer = {"Example:", "  lockstep cluster status -a 127.0.0.1:9339 --watch"})
final class StatusCommand extends ClientCommand {
  @Mixin WatchOption watch = new WatchOption();

  @Override
  protected ExitCode run(Client client) throws InterruptedException {
    watch.show(
        terminal(),
        format(),
        () ->
            client.read(
                ClusterServiceGrpc.getGetStatusMethod(), GetStatusRequest.getDefaultInstance()),
        StatusOutput::json,
        status -> StatusOutput.print(terminal(), status));
    return ExitCode.DONE;
  }
}
