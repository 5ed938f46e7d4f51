package io.lockstep.cli.fleet;

import io.lockstep.api.sim.Fault;
import io.lockstep.cli.command.RawAssignment;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** The commands that make a device go wrong in the ways that a rollout's checks look for. */
final class StateCommands {
  private StateCommands() {}

  @Command(
      name = "state",
      description = "Hold a state leaf at a value, until healed.",
      footer = {
        "Example:",
        "  lockstep device state device-3 '/interfaces/interface[name=eth1]/oper-status=down'"
      })
  static final class State extends FaultCommand {
    @Parameters(index = "1", paramLabel = "PATH=VALUE", description = "The path's keys may be *.")
    String assignment = "";

    @Override
    void describe(Fault.Builder fault) {
      RawAssignment sides = RawAssignment.of(assignment);
      fault.getStateBuilder().setPath(sides.path()).setValue(sides.value());
    }
  }

  @Command(
      name = "cut-off",
      description = "Be unreachable whenever the configuration has a value.",
      footer = {
        "Example:",
        "  lockstep device cut-off device-3 '/interfaces/interface[name=mgmt]/enabled=false'"
      })
  static final class CutOff extends FaultCommand {
    @Parameters(index = "1", paramLabel = "PATH=VALUE", description = "The path's keys may be *.")
    String assignment = "";

    @Override
    void describe(Fault.Builder fault) {
      RawAssignment sides = RawAssignment.of(assignment);
      fault.getCutOffBuilder().setPath(sides.path()).setValue(sides.value());
    }
  }
}
