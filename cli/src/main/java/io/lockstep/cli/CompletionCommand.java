package io.lockstep.cli;

import io.lockstep.cli.terminal.ExitCode;
import io.lockstep.cli.terminal.Subcommand;
import picocli.AutoComplete;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "completion",
    description = "Print a script that completes commands and options in bash and zsh.",
    footer = {"Example:", "  source <(lockstep completion)"})
final class CompletionCommand extends Subcommand {
  enum Shell {
    BASH,
    ZSH
  }

  @Parameters(
      arity = "0..1",
      paramLabel = "SHELL",
      description = "bash or zsh: one script serves both.")
  Shell shell = Shell.BASH;

  @Override
  protected ExitCode run() {
    terminal().out().print(AutoComplete.bash("lockstep", spec().root().commandLine()));
    terminal().out().flush();
    return ExitCode.DONE;
  }
}
