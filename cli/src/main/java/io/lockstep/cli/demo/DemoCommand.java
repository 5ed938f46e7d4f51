package io.lockstep.cli.demo;

import io.lockstep.cli.client.CallFailed;
import io.lockstep.cli.terminal.CommandFailure;
import io.lockstep.cli.terminal.ExitCode;
import io.lockstep.cli.terminal.Span;
import io.lockstep.cli.terminal.Style;
import io.lockstep.cli.terminal.Subcommand;
import io.lockstep.model.Durations;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "demo",
    description = {
      "Watch a cluster of three change 20 simulated switches, through faults.",
      "It then stays up for you to try, until Ctrl-C. It uses free ports of loopback and leaves nothing behind."
    },
    footer = {"Example:", "  lockstep demo --once"})
public final class DemoCommand extends Subcommand {
  @Option(
      names = "--once",
      description = "Clean up after the story, and exit 0 only if every device ended as it should.")
  boolean once;

  @Option(
      names = "--engine",
      paramLabel = "NAME",
      description = "The log engine, as for serve (default: ratis).")
  String engine = "ratis";

  @Override
  protected ExitCode run() throws IOException, InterruptedException {
    terminal()
        .print(
            new Span(Style.BOLD, "Lockstep"),
            Span.plain(
                " changes many network devices as one transaction. All that follows is run now."));
    try (DemoEnvironment environment = new DemoEnvironment(engine)) {
      try {
        play(environment);
      } catch (CommandFailure | CallFailed | IOException failure) {
        if (!environment.isTornDown()) {
          throw new CommandFailure("the demo failed: " + failure.getMessage());
        }
        return ExitCode.FAILED;
      }
    }
    return ExitCode.DONE;
  }

  private void play(DemoEnvironment environment) throws IOException, InterruptedException {
    long started = System.nanoTime();
    Map<String, String> variables =
        Map.of(
            "LOCKSTEP_ADDRESS",
            String.join(",", environment.addresses()),
            "LOCKSTEP_TIMEOUT",
            Durations.format(DemoEnvironment.TIMEOUT));
    DemoScript script = new DemoScript(environment, new Narrator(terminal(), root(), variables));
    script.start();
    script.changeAll();
    script.refuseInvalid();
    script.deviceRefuses();
    script.rollBack();
    script.rollOut();
    NodeProcess killed = script.killLeader();
    script.restartDevice();
    terminal().print("");
    String took = Durations.format(Duration.ofNanos(System.nanoTime() - started));
    terminal()
        .print(
            new Span(Style.GREEN, "Every device ended as it should."),
            Span.plain(" The story took " + took + "."));
    if (!once) {
      terminal().print("Starting " + killed.id + " again.");
      environment.start(killed);
      environment.awaitAllNodes();
      printNextSteps(environment);
      new CountDownLatch(1).await();
    }
  }

  private void printNextSteps(DemoEnvironment environment) {
    String program = Narrator.quoted(terminal().variable("LOCKSTEP_LAUNCHER").orElse("lockstep"));
    terminal().print("");
    terminal().print(new Span(Style.BOLD, "The cluster stays up until Ctrl-C."));
    terminal()
        .print(
            Span.plain("Dashboard: "),
            new Span(Style.CYAN, "http://" + environment.nodes.get(0).httpAddress + "/"));
    terminal().print("");
    terminal().print("Try this in another terminal; docs/guide.md goes on from here.");
    Stream.of(
            "export LOCKSTEP_ADDRESS=" + String.join(",", environment.addresses()),
            "export LOCKSTEP_FLEET=" + environment.fleet().controlAddress().orElseThrow(),
            program + " target list",
            program + " set --label role=spine --update /system/domain=example.net --dry-run",
            program + " device change device-3 --update /system/motd=oops",
            program + " drift --repair",
            program + " tx list",
            "kill -9 "
                + environment.nodes.get(1).pid()
                + "   # "
                + environment.nodes.get(1).id
                + ": watch its devices move on the dashboard")
        .forEach(line -> terminal().print(new Span(Style.CYAN, "  " + line)));
  }
}
