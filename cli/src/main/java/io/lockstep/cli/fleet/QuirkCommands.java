package io.lockstep.cli.fleet;

import io.lockstep.api.sim.Fault;
import io.lockstep.cli.command.RawAssignment;
import io.lockstep.cli.command.WholeNumber;
import io.lockstep.cli.terminal.CommandFailure;
import java.time.Duration;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/**
 * The commands that give a device the quirks of some real devices in commits, deletes and logins.
 */
final class QuirkCommands {
  private QuirkCommands() {}

  @Command(
      name = "commit-slowly",
      description = "Take a time for each commit, one after the other.",
      footer = {"Example:", "  lockstep device commit-slowly device-3 45s"})
  static final class CommitSlowly extends FaultCommand {
    @Parameters(index = "1", paramLabel = "TIME", description = "How long.")
    Duration time = Duration.ZERO;

    @Override
    void describe(Fault.Builder fault) {
      fault
          .getCommitSlowlyBuilder()
          .getTimeBuilder()
          .setSeconds(time.toSeconds())
          .setNanos(time.toNanosPart());
    }
  }

  @Command(
      name = "fail-absent-deletes",
      description = "Answer a delete of nothing with NOT_FOUND.",
      footer = {"Example:", "  lockstep device fail-absent-deletes device-3"})
  static final class FailAbsentDeletes extends FaultCommand {
    @Override
    void describe(Fault.Builder fault) {
      fault.setFailAbsentDeletes(Fault.FailAbsentDeletes.getDefaultInstance());
    }
  }

  @Command(
      name = "own-default",
      description = "Give a leaf a default that the model lacks.",
      footer = {"Example:", "  lockstep device own-default device-3 /system/motd=welcome"})
  static final class OwnDefault extends FaultCommand {
    @Parameters(index = "1", paramLabel = "PATH=VALUE", description = "The path's keys may be *.")
    String assignment = "";

    @Override
    void describe(Fault.Builder fault) {
      RawAssignment sides = RawAssignment.of(assignment);
      fault.getOwnDefaultBuilder().setPath(sides.path()).setValue(sides.value());
    }
  }

  @Command(
      name = "logins",
      description = "Choose how failed logins are treated.",
      footer = {"Example:", "  lockstep device logins device-3 --lock-after 5"})
  static final class Logins extends FaultCommand {
    @Option(
        names = "--lock-after",
        paramLabel = "N",
        converter = WholeNumber.class,
        description = "Lock the account after so many in a row.")
    long lockAfter;

    @Option(
        names = "--code",
        paramLabel = "NAME",
        description = "Answer them with UNAUTHENTICATED or PERMISSION_DENIED.")
    String code = "";

    @Override
    void describe(Fault.Builder fault) {
      if (lockAfter == 0 && code.isEmpty()) {
        throw CommandFailure.usage("give --code, or --lock-after with 1 or more");
      }
      fault.getLoginsBuilder().setLockAfter(times(lockAfter)).setCode(code);
    }
  }
}
