package io.lockstep.cli;

import io.lockstep.cli.terminal.CommandFailure;
import io.lockstep.cli.terminal.ExitCode;
import io.lockstep.cli.terminal.Terminal;
import io.lockstep.model.BadInput;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.List;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Turns the exception that ended a command into a message and an exit code. */
final class ErrorReporter {
  private ErrorReporter() {}

  static ExitCode usage(ParameterException problem, Terminal terminal) {
    String message = String.valueOf(problem.getMessage()).replaceFirst("^Error: ", "");
    if (problem instanceof UnmatchedArgumentException unmatched
        && !unmatched.getUnmatched().isEmpty()) {
      message = unknown(unmatched);
    }
    if (message.equals("Missing required subcommand")) {
      message =
          "give one of: " + String.join(", ", problem.getCommandLine().getSubcommands().keySet());
    }
    String command = problem.getCommandLine().getCommandSpec().qualifiedName();
    terminal.error(message + " (see '" + command + " --help')");
    return ExitCode.USAGE;
  }

  private static String unknown(UnmatchedArgumentException problem) {
    String word = problem.getUnmatched().get(0);
    String message;
    if (problem.isUnknownOption()) {
      message = "unknown option '" + word + "'";
    } else if (problem.getCommandLine().getSubcommands().isEmpty()) {
      return "unexpected argument '" + word + "'";
    } else {
      message = "unknown command '" + word + "'";
    }
    List<String> similar = problem.getSuggestions();
    return similar.isEmpty() ? message : message + "; did you mean '" + similar.get(0) + "'?";
  }

  static ExitCode failure(Exception problem, Terminal terminal) {
    if (problem instanceof CommandFailure failure) {
      terminal.error(String.valueOf(failure.getMessage()));
      return failure.exit();
    }
    if (problem instanceof IOException cause) {
      return failure(CommandFailure.of(cause), terminal);
    }
    if (problem instanceof UncheckedIOException wrapper && wrapper.getCause() != null) {
      return failure(wrapper.getCause(), terminal);
    }
    if (problem instanceof BadInput input) {
      input.reasons().forEach(terminal::error);
    } else if (problem instanceof InterruptedException) {
      Thread.currentThread().interrupt();
    } else if (!(problem instanceof Terminal.OutputClosed)) {
      bug(problem, terminal);
    }
    return ExitCode.FAILED;
  }

  private static void bug(Exception problem, Terminal terminal) {
    if (terminal.variable("LOCKSTEP_LOG_LEVEL").isPresent()) {
      StringWriter trace = new StringWriter();
      problem.printStackTrace(new PrintWriter(trace));
      terminal.error(trace.toString().replace("\t", "  "));
    } else {
      terminal.error(
          "a fault in Lockstep: " + problem + " (LOCKSTEP_LOG_LEVEL=debug shows where it arose)");
    }
  }
}
