package io.lockstep.cli.fleet;

import com.google.protobuf.TextFormat;
import io.lockstep.api.sim.InspectDeviceRequest;
import io.lockstep.api.sim.InspectDeviceResponse;
import io.lockstep.api.sim.ListDevicesRequest;
import io.lockstep.api.sim.SimulatorServiceGrpc;
import io.lockstep.cli.terminal.ExitCode;
import io.lockstep.cli.terminal.Json;
import io.lockstep.cli.terminal.OutputFormat;
import io.lockstep.cli.terminal.Span;
import io.lockstep.cli.terminal.Style;
import io.lockstep.model.BadInput;
import java.io.IOException;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "device",
    description = "Look into simulated devices, and make them misbehave.",
    subcommands = {
      DeviceCommand.ListDevices.class,
      DeviceCommand.Show.class,
      FaultCommand.Refuse.class,
      FaultCommand.Lag.class,
      FaultCommand.Busy.class,
      FaultCommand.Down.class,
      FaultCommand.Up.class,
      FaultCommand.Restart.class,
      FaultCommand.Save.class,
      FaultCommand.RefuseDeletes.class,
      FaultCommand.CloseIdle.class,
      QuirkCommands.CommitSlowly.class,
      QuirkCommands.FailAbsentDeletes.class,
      QuirkCommands.OwnDefault.class,
      QuirkCommands.Logins.class,
      ReadFaultCommands.FailReads.class,
      ReadFaultCommands.Hide.class,
      ReadFaultCommands.Hash.class,
      ReadFaultCommands.Respell.class,
      ReadFaultCommands.WrapAnswers.class,
      ReadFaultCommands.AnswerNatively.class,
      StateCommands.State.class,
      StateCommands.CutOff.class,
      FaultCommand.Change.class,
      FaultCommand.Heal.class
    },
    footer = {"Example:", "  lockstep device down device-3"})
public final class DeviceCommand {
  @Command(
      name = "list",
      description = "List the devices and their faults.",
      footer = {"Example:", "  lockstep device list"})
  static final class ListDevices extends FleetCommand {
    @Override
    protected ExitCode run() throws BadInput, IOException, InterruptedException {
      print(
          call(SimulatorServiceGrpc.getListDevicesMethod(), ListDevicesRequest.getDefaultInstance())
              .getDevicesList());
      return ExitCode.DONE;
    }
  }

  @Command(
      name = "show",
      description = "Show what a device holds, even while it is down.",
      footer = {"Example:", "  lockstep device show device-3"})
  static final class Show extends FleetCommand {
    @Parameters(paramLabel = "DEVICE", description = "A name or a port.")
    String device = "";

    @Option(names = "--sets", description = "Show the latest Sets that it took, instead.")
    boolean showSets;

    @Override
    protected ExitCode run() throws BadInput, IOException, InterruptedException {
      InspectDeviceResponse seen =
          call(
              SimulatorServiceGrpc.getInspectDeviceMethod(),
              InspectDeviceRequest.newBuilder().setDevice(device).build());
      Json configuration = Json.embedded(seen.getConfiguration());
      List<String> sets =
          showSets
              ? seen.getSetsList().stream()
                  .map(TextFormat.printer().escapingNonAscii(false)::printToString)
                  .toList()
              : List.of();
      if (format == OutputFormat.JSON) {
        Json.ObjectBuilder json = json(seen.getDevice()).put("configuration", configuration);
        (showSets ? json.put("latestSets", Json.strings(sets)) : json).print(terminal());
      } else if (showSets) {
        long number = seen.getDevice().getSets() - sets.size();
        for (String set : sets) {
          terminal().print(new Span(Style.BOLD, "Set " + ++number + ":"));
          terminal().printLines("  ", set);
        }
      } else {
        configuration.print(terminal());
      }
      return ExitCode.DONE;
    }
  }
}
