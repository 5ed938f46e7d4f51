package io.lockstep.cli.terminal;

import static java.util.Objects.requireNonNull;

import io.lockstep.model.BadInput;
import java.io.IOException;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/**
 * The base of every command. A command that throws {@link CommandFailure}, {@link BadInput} or
 * {@link IOException} prints only the message, with no stack trace.
 */
public abstract class Subcommand implements Callable<Integer> {
  @Spec private @Nullable CommandSpec spec;

  /** The services that the root command offers to its subcommands. */
  public interface Root {
    Terminal terminal();

    /** Runs another command line, and returns its exit code. */
    int execute(Terminal terminal, String... args);
  }

  protected abstract ExitCode run() throws BadInput, IOException, InterruptedException;

  @Override
  public final Integer call() throws BadInput, IOException, InterruptedException {
    return run().code();
  }

  protected final CommandSpec spec() {
    return requireNonNull(spec);
  }

  protected final Terminal terminal() {
    return root().terminal();
  }

  protected final Root root() {
    return (Root) spec().root().userObject();
  }
}
