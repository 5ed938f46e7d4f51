package io.lockstep.cli.cluster;

import io.lockstep.api.v1.ClusterServiceGrpc;
import io.lockstep.api.v1.ClusterStatus;
import io.lockstep.api.v1.RemoveNodeRequest;
import io.lockstep.cli.client.Client;
import io.lockstep.cli.command.ClientCommand;
import io.lockstep.cli.terminal.ExitCode;
import io.lockstep.cli.terminal.Phrases;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "remove",
    description = "Take a node, live or dead, out of the cluster.",
    footer = {"Example:", "  lockstep cluster remove n3"})
final class RemoveCommand extends ClientCommand {
  @Parameters(paramLabel = "ID", description = "The node.")
  String node = "";

  @Override
  protected ExitCode run(Client client) throws InterruptedException {
    ClusterStatus status =
        client.write(
            ClusterServiceGrpc.getRemoveNodeMethod(),
            RemoveNodeRequest.newBuilder().setId(node).build());
    print(
        StatusOutput.json(status),
        () ->
            terminal()
                .print(
                    "Removed %s. The cluster has %s."
                        .formatted(node, Phrases.count(status.getNodesCount(), "node"))));
    return ExitCode.DONE;
  }
}
