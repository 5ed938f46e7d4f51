package io.lockstep.cli.fleet;

import io.lockstep.api.sim.Fault;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The commands that make a device's answers differ from what it holds. */
final class ReadFaultCommands {
  private ReadFaultCommands() {}

  @Command(
      name = "fail-reads",
      description = "Answer Gets and Subscribes with an error.",
      footer = {"Example:", "  lockstep device fail-reads device-3 --code NOT_FOUND"})
  static final class FailReads extends FaultCommand {
    @Option(
        names = "--code",
        paramLabel = "NAME",
        description = "The gRPC status code (default: UNIMPLEMENTED).")
    String code = "UNIMPLEMENTED";

    @Option(
        names = "--path",
        paramLabel = "PATH",
        description = "Of the Gets, only those that take in this path or a part of it.")
    String path = "";

    @Override
    void describe(Fault.Builder fault) {
      fault.getFailReadsBuilder().setCode(code).setPath(path);
    }
  }

  @Command(
      name = "hide",
      description = "Leave a subtree out of answers, or mask it.",
      footer = {"Example:", "  lockstep device hide device-3 /system/motd --mask"})
  static final class Hide extends FaultCommand {
    @Parameters(index = "1", paramLabel = "PATH", description = "Its keys may be *.")
    String path = "";

    @Option(names = "--mask", description = "Show asterisks for its values instead.")
    boolean mask;

    @Override
    void describe(Fault.Builder fault) {
      fault.getHideBuilder().setPath(path).setMask(mask);
    }
  }

  @Command(
      name = "hash",
      description = "Show a hash in place of a value, as for a password.",
      footer = {"Example:", "  lockstep device hash device-3 /system/motd"})
  static final class Hash extends FaultCommand {
    @Parameters(index = "1", paramLabel = "PATH", description = "Its keys may be *.")
    String path = "";

    @Override
    void describe(Fault.Builder fault) {
      fault.getHashBuilder().setPath(path);
    }
  }

  @Command(
      name = "respell",
      description = "Show IPv6 addresses and MACs in upper case.",
      footer = {"Example:", "  lockstep device respell device-3"})
  static final class Respell extends FaultCommand {
    @Override
    void describe(Fault.Builder fault) {
      fault.setRespell(Fault.Respell.getDefaultInstance());
    }
  }

  @Command(
      name = "wrap-answers",
      description = "Answer Gets inside ietf-restconf:data.",
      footer = {"Example:", "  lockstep device wrap-answers device-3"})
  static final class WrapAnswers extends FaultCommand {
    @Override
    void describe(Fault.Builder fault) {
      fault.setWrapAnswers(Fault.WrapAnswers.getDefaultInstance());
    }
  }

  @Command(
      name = "answer-natively",
      description = "Answer Gets with a tree that the model lacks.",
      footer = {"Example:", "  lockstep device answer-natively device-3"})
  static final class AnswerNatively extends FaultCommand {
    @Override
    void describe(Fault.Builder fault) {
      fault.setAnswerNatively(Fault.AnswerNatively.getDefaultInstance());
    }
  }
}
