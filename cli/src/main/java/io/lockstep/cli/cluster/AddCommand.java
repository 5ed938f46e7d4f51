package io.lockstep.cli.cluster;

import io.lockstep.api.v1.AddNodeRequest;
import io.lockstep.api.v1.ClusterServiceGrpc;
import io.lockstep.api.v1.ClusterStatus;
import io.lockstep.cli.client.Client;
import io.lockstep.cli.command.Addresses;
import io.lockstep.cli.command.ClientCommand;
import io.lockstep.cli.terminal.CommandFailure;
import io.lockstep.cli.terminal.ExitCode;
import io.lockstep.cli.terminal.Phrases;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "add",
    description = "Make a running node a member, once it has caught up.",
    footer = {"Example:", "  lockstep cluster add n4 192.0.2.4:9340"})
final class AddCommand extends ClientCommand {
  @Parameters(
      index = "0",
      paramLabel = "ID",
      description = "The node's id, or ID=HOST:PORT as in --peers.")
  String node = "";

  @Parameters(
      index = "1",
      arity = "0..1",
      paramLabel = "HOST:PORT",
      description = "The address of its log.")
  @Nullable String address;

  @Override
  protected ExitCode run(Client client) throws InterruptedException {
    String[] parts = (address == null ? node : node + "=" + address).split("=", -1);
    if (parts.length != 2 || Addresses.parse(parts[1]).size() != 1) {
      throw CommandFailure.usage("give the node's id and the address of its log");
    }
    ClusterStatus status =
        client.write(
            ClusterServiceGrpc.getAddNodeMethod(),
            AddNodeRequest.newBuilder().setId(parts[0]).setLogAddress(parts[1]).build());
    print(
        StatusOutput.json(status),
        () ->
            terminal()
                .print(
                    "Added %s. The cluster has %s."
                        .formatted(parts[0], Phrases.count(status.getNodesCount(), "node"))));
    return ExitCode.DONE;
  }
}
