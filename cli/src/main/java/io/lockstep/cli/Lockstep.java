package io.lockstep.cli;

import io.lockstep.cli.bench.BenchCommand;
import io.lockstep.cli.cluster.ClusterCommand;
import io.lockstep.cli.cluster.EventsCommand;
import io.lockstep.cli.demo.DemoCommand;
import io.lockstep.cli.fleet.DeviceCommand;
import io.lockstep.cli.fleet.SimulateCommand;
import io.lockstep.cli.intent.IntentCommand;
import io.lockstep.cli.model.ModelCommand;
import io.lockstep.cli.model.ValidateCommand;
import io.lockstep.cli.process.ParentWatchdog;
import io.lockstep.cli.rollout.RolloutCommand;
import io.lockstep.cli.security.CertsCommand;
import io.lockstep.cli.security.UserCommand;
import io.lockstep.cli.serve.ServeCommand;
import io.lockstep.cli.targets.DriftCommand;
import io.lockstep.cli.targets.GetCommand;
import io.lockstep.cli.targets.ImportCommand;
import io.lockstep.cli.targets.TargetCommand;
import io.lockstep.cli.terminal.Subcommand;
import io.lockstep.cli.terminal.Terminal;
import io.lockstep.cli.transaction.ApplyCommand;
import io.lockstep.cli.transaction.RestoreCommand;
import io.lockstep.cli.transaction.RollbackCommand;
import io.lockstep.cli.transaction.SetCommand;
import io.lockstep.cli.transaction.TxCommand;
import io.lockstep.model.Durations;
import java.nio.charset.Charset;
import java.time.Duration;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Help.Ansi;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.TypeConversionException;

/** The lockstep command. */
@Command(
    name = "lockstep",
    description = "Changes the configuration of many network devices as one transaction.",
    versionProvider = Version.class,
    synopsisSubcommandLabel = "COMMAND",
    footer = {
      "Example:",
      "  lockstep demo",
      "",
      "Exit codes: 0 done, 1 refused or failed, 2 wrong usage, 3 no cluster reachable,",
      "4 outcome not known yet or rollout paused, 5 drift found, or an intent would change something."
    })
public final class Lockstep implements Subcommand.Root {
  /** In the order in which help lists them. */
  private static final List<Class<?>> COMMANDS =
      List.of(
          DemoCommand.class,
          SetCommand.class,
          ApplyCommand.class,
          IntentCommand.class,
          GetCommand.class,
          TxCommand.class,
          RolloutCommand.class,
          RollbackCommand.class,
          RestoreCommand.class,
          TargetCommand.class,
          ImportCommand.class,
          DriftCommand.class,
          ModelCommand.class,
          ValidateCommand.class,
          EventsCommand.class,
          ClusterCommand.class,
          ServeCommand.class,
          CertsCommand.class,
          UserCommand.class,
          SimulateCommand.class,
          DeviceCommand.class,
          BenchCommand.class,
          CompletionCommand.class);

  private static final int HELP_WIDTH = 100;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = ScopeType.INHERIT,
      order = Integer.MAX_VALUE,
      description = "Show this help.")
  boolean help;

  @Option(names = "--version", versionHelp = true, description = "Show the version.")
  boolean version;

  private final Terminal terminal;

  private Lockstep(Terminal terminal) {
    this.terminal = terminal;
  }

  public static void main(String[] args) {
    enableCommonPool();
    ParentWatchdog.startIfRequested();
    Terminal terminal = Terminal.system();
    Logging.setUp(args.length == 0 ? "" : args[0], terminal);
    System.exit(run(terminal, args));
  }

  /**
   * With one or two cores, CompletableFuture starts a new thread for each task instead of using the
   * common pool, and Ratis submits a task for each append. This must run before the first future is
   * created.
   */
  private static void enableCommonPool() {
    if (Runtime.getRuntime().availableProcessors() <= 2) {
      System.getProperties()
          .putIfAbsent("java.util.concurrent.ForkJoinPool.common.parallelism", "2");
    }
  }

  /** Runs one command line on the calling thread, and returns its exit code. */
  public static int run(Terminal terminal, String... args) {
    return commandLine(terminal, args.length == 0 ? "" : args[0])
        .execute(args.length == 0 ? new String[] {"--help"} : args);
  }

  @Override
  public Terminal terminal() {
    return terminal;
  }

  @Override
  public int execute(Terminal other, String... args) {
    return run(other, args);
  }

  static CommandLine commandLine(Terminal terminal, String firstWord) {
    CommandLine line = new CommandLine(new Lockstep(terminal));
    commandsToRegister(firstWord).forEach(line::addSubcommand);
    layOutHelp(line);
    return line.setOut(terminal.out())
        .setErr(terminal.err())
        .setColorScheme(
            CommandLine.Help.defaultColorScheme(terminal.hasColour() ? Ansi.ON : Ansi.OFF))
        .setExpandAtFiles(false)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .registerConverter(Duration.class, Lockstep::duration)
        .registerConverter(Charset.class, Lockstep::charset)
        .setParameterExceptionHandler(
            (problem, args) -> ErrorReporter.usage(problem, terminal).code())
        .setExecutionExceptionHandler(
            (problem, command, parsed) -> ErrorReporter.failure(problem, terminal).code());
  }

  /**
   * Returns the commands to register. Parsing a command's annotations is slow, so all commands are
   * registered only for help and completion.
   */
  private static List<Class<?>> commandsToRegister(String firstWord) {
    if (firstWord.equals("--version")) {
      return List.of();
    }
    for (Class<?> command : COMMANDS) {
      if (command != CompletionCommand.class
          && command.getAnnotation(Command.class).name().equals(firstWord)) {
        return List.of(command);
      }
    }
    return COMMANDS;
  }

  private static void layOutHelp(CommandLine command) {
    command
        .getCommandSpec()
        .usageMessage()
        .width(HELP_WIDTH)
        .longOptionsMaxWidth(30)
        .abbreviateSynopsis(true)
        .sortOptions(false)
        .descriptionHeading("%n")
        .parameterListHeading("%n")
        .optionListHeading("%nOptions:%n")
        .commandListHeading("%nCommands:%n")
        .footerHeading("%n");
    command.getSubcommands().values().forEach(Lockstep::layOutHelp);
  }

  private static Charset charset(String name) {
    try {
      return Charset.forName(name);
    } catch (IllegalArgumentException e) {
      throw new TypeConversionException("'" + name + "' is not an encoding such as windows-1251");
    }
  }

  private static Duration duration(String text) {
    return Durations.parse(text)
        .orElseThrow(
            () -> new TypeConversionException("'" + text + "' is not a time such as 30s or 5m"));
  }
}
