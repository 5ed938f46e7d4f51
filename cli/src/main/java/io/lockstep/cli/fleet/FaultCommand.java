package io.lockstep.cli.fleet;

import io.lockstep.api.sim.Fault;
import io.lockstep.api.sim.InjectFaultRequest;
import io.lockstep.api.sim.SimulatorServiceGrpc;
import io.lockstep.cli.command.RawAssignment;
import io.lockstep.cli.command.WholeNumber;
import io.lockstep.cli.terminal.CommandFailure;
import io.lockstep.cli.terminal.ExitCode;
import io.lockstep.model.BadInput;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The commands that inject a fault into simulated devices, or end it. */
abstract class FaultCommand extends FleetCommand {
  @Parameters(
      index = "0",
      paramLabel = "DEVICE[,...]",
      description = "Names or ports, or '*' for all.")
  String devices = "";

  abstract void describe(Fault.Builder fault);

  @Override
  protected final ExitCode run() throws BadInput, IOException, InterruptedException {
    InjectFaultRequest.Builder request =
        InjectFaultRequest.newBuilder().addAllDevices(List.of(devices.split(",", -1)));
    describe(request.getFaultBuilder());
    print(call(SimulatorServiceGrpc.getInjectFaultMethod(), request.build()).getDevicesList());
    return ExitCode.DONE;
  }

  static int times(long times) {
    return (int) Math.min(times, Integer.MAX_VALUE);
  }

  @Command(
      name = "refuse",
      description = "Refuse Sets.",
      footer = {"Example:", "  lockstep device refuse device-3 --times 1"})
  static final class Refuse extends FaultCommand {
    @Option(
        names = "--times",
        paramLabel = "N",
        converter = WholeNumber.class,
        description = "Only so many (default: until healed).")
    long times;

    @Option(names = "--path", paramLabel = "PATH", description = "Only those that touch this path.")
    String path = "";

    @Option(names = "--message", paramLabel = "TEXT", description = "The error's text.")
    String message = "";

    @Option(
        names = "--code",
        paramLabel = "NAME",
        description = "The gRPC status code (default: ABORTED).")
    String code = "";

    @Option(names = "--after-applying", description = "Apply each Set, and then report the error.")
    boolean afterApplying;

    @Override
    void describe(Fault.Builder fault) {
      fault
          .getRefuseBuilder()
          .setTimes(times(times))
          .setPath(path)
          .setMessage(message)
          .setCode(code)
          .setAfterApplying(afterApplying);
    }
  }

  @Command(
      name = "lag",
      description = "Make every Set and Get wait.",
      footer = {"Example:", "  lockstep device lag device-3 5s"})
  static final class Lag extends FaultCommand {
    @Parameters(index = "1", paramLabel = "TIME", description = "How long.")
    Duration delay = Duration.ZERO;

    @Option(
        names = "--after-applying",
        description = "Apply a Set at once, and hold back only its answer.")
    boolean afterApplying;

    @Override
    void describe(Fault.Builder fault) {
      fault
          .getLagBuilder()
          .setAfterApplying(afterApplying)
          .getDelayBuilder()
          .setSeconds(delay.toSeconds())
          .setNanos(delay.toNanosPart());
    }
  }

  @Command(
      name = "busy",
      description = "Answer Sets with UNAVAILABLE.",
      footer = {"Example:", "  lockstep device busy device-3 --times 2"})
  static final class Busy extends FaultCommand {
    @Option(
        names = "--times",
        paramLabel = "N",
        converter = WholeNumber.class,
        description = "Only so many (default: until healed).")
    long times;

    @Override
    void describe(Fault.Builder fault) {
      fault.getBusyBuilder().setTimes(times(times));
    }
  }

  @Command(
      name = "down",
      description = "Drop all connections and refuse new ones.",
      footer = {"Example:", "  lockstep device down device-3"})
  static final class Down extends FaultCommand {
    @Override
    void describe(Fault.Builder fault) {
      fault.setDown(Fault.Down.getDefaultInstance());
    }
  }

  @Command(
      name = "up",
      description = "Take connections again.",
      footer = {"Example:", "  lockstep device up device-3"})
  static final class Up extends FaultCommand {
    @Override
    void describe(Fault.Builder fault) {
      fault.setUp(Fault.Up.getDefaultInstance());
    }
  }

  @Command(
      name = "restart",
      description = "Restart, with an empty configuration.",
      footer = {"Example:", "  lockstep device restart device-3"})
  static final class Restart extends FaultCommand {
    @Option(names = "--keep", description = "Keep the configuration.")
    boolean keep;

    @Option(names = "--saved", description = "Take the configuration of the last 'device save'.")
    boolean saved;

    @Override
    void describe(Fault.Builder fault) {
      if (keep && saved) {
        throw CommandFailure.usage("give --keep or --saved, not both");
      }
      fault.getRestartBuilder().setKeepConfiguration(keep).setFromSaved(saved);
    }
  }

  @Command(
      name = "save",
      description = "Save the configuration, for 'device restart --saved'.",
      footer = {"Example:", "  lockstep device save device-3"})
  static final class Save extends FaultCommand {
    @Override
    void describe(Fault.Builder fault) {
      fault.setSave(Fault.Save.getDefaultInstance());
    }
  }

  @Command(
      name = "refuse-deletes",
      description = "Refuse to delete a node, as for a physical port.",
      footer = {"Example:", "  lockstep device refuse-deletes device-3 /system/hostname"})
  static final class RefuseDeletes extends FaultCommand {
    @Parameters(index = "1", paramLabel = "PATH", description = "Its keys may be *.")
    String path = "";

    @Override
    void describe(Fault.Builder fault) {
      fault.getRefuseDeletesBuilder().setPath(path);
    }
  }

  @Command(
      name = "close-idle",
      description = "Close each connection that has no call for a time.",
      footer = {"Example:", "  lockstep device close-idle device-3 5s"})
  static final class CloseIdle extends FaultCommand {
    @Parameters(index = "1", paramLabel = "TIME", description = "At least 1s.")
    Duration after = Duration.ZERO;

    @Override
    void describe(Fault.Builder fault) {
      fault
          .getCloseIdleBuilder()
          .getAfterBuilder()
          .setSeconds(after.toSeconds())
          .setNanos(after.toNanosPart());
    }
  }

  @Command(
      name = "change",
      description = "Change the configuration behind Lockstep's back.",
      footer = {"Example:", "  lockstep device change device-3 --update /system/hostname=oops"})
  static final class Change extends FaultCommand {
    @Option(
        names = "--update",
        paramLabel = "PATH=VALUE",
        description = "Merge a value into what is there.")
    List<String> updates = new ArrayList<>();

    @Option(names = "--delete", paramLabel = "PATH", description = "Delete what is there.")
    List<String> deletes = new ArrayList<>();

    @Option(
        names = "--unmodeled",
        paramLabel = "PATH=JSON",
        description = "Set a node that the model lacks.")
    List<String> unmodeled = new ArrayList<>();

    @Override
    void describe(Fault.Builder fault) {
      if (updates.isEmpty() && deletes.isEmpty() && unmodeled.isEmpty()) {
        throw CommandFailure.usage("give at least one --update, --delete or --unmodeled");
      }
      Fault.Change.Builder change = fault.getChangeBuilder().addAllDeletes(deletes);
      updates.forEach(text -> change.addUpdates(update(text)));
      unmodeled.forEach(text -> change.addUnmodeled(update(text)));
    }

    private static Fault.Change.Update update(String text) {
      RawAssignment sides = RawAssignment.of(text);
      return Fault.Change.Update.newBuilder().setPath(sides.path()).setValue(sides.value()).build();
    }
  }

  @Command(
      name = "heal",
      description = "End every fault, and come up.",
      footer = {"Example:", "  lockstep device heal '*'"})
  static final class Heal extends FaultCommand {
    @Override
    void describe(Fault.Builder fault) {
      fault.setHeal(Fault.Heal.getDefaultInstance());
    }
  }
}
