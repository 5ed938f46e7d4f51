package io.lockstep.cli.bench;

import io.grpc.StatusRuntimeException;
import io.lockstep.cli.terminal.CommandFailure;
import io.lockstep.cli.terminal.ExitCode;
import io.lockstep.cli.terminal.OutputFormat;
import io.lockstep.cli.terminal.Subcommand;
import io.lockstep.model.BadInput;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/**
 * Measures Lockstep in real processes on loopback, each figure beside a baseline of the same run.
 */
@Command(
    name = "bench",
    description = {
      "Measure Lockstep with real processes on loopback, against baselines from the same run.",
      "The whole run takes about a quarter of an hour on two cores, and wants them to itself."
    },
    subcommands = BareLogCommand.class,
    footer = {"Example:", "  lockstep bench --only single,cluster"})
public final class BenchCommand extends Subcommand {
  /** The parts of the benchmark, each of which starts its own processes. */
  enum Part {
    SINGLE,
    CLUSTER,
    SLOW,
    BYSTANDER,
    LARGE,
    MODEL,
    FLEET,
    ROLLOUT,
    INTENTS,
    SCALE
  }

  @Option(
      names = "--only",
      split = ",",
      paramLabel = "PART",
      description =
          "single (one node: rate, latency, a long run), cluster (three nodes: rate, latency), slow (devices that commit in 100 ms), bystander (small changes beside heavy work), large (90,000 leaves), model (a restart with 864,000 nodes), fleet (1,000 devices, failover), rollout (an undo on 1,000 devices), intents (planning 1,000 targets), scale (5,000 devices).")
  List<Part> only = new ArrayList<>();

  @Option(
      names = "--models",
      paramLabel = "DIR",
      description = "The OpenConfig models, which the part large needs.")
  @Nullable Path models;

  @Option(
      names = "--shrink",
      paramLabel = "N",
      description = "Divide every size by N, to try it out. The figures then mean little.")
  int shrink = 1;

  @Option(
      names = "--record",
      paramLabel = "DIR",
      description = "Keep a Flight Recorder file of each node in this folder.")
  @Nullable Path recordings;

  @Option(names = "--format", paramLabel = "text|json", description = "The form of the result.")
  OutputFormat format = OutputFormat.TEXT;

  @Override
  protected ExitCode run() throws BadInput, IOException, InterruptedException {
    if (shrink < 1) {
      throw CommandFailure.usage("--shrink must be at least 1");
    }
    if (models == null && only.contains(Part.LARGE)) {
      throw CommandFailure.usage(
          "the part large needs --models, a folder with the OpenConfig models");
    }
    if (recordings != null) {
      Files.createDirectories(recordings);
    }
    List<Figure> figures = new ArrayList<>();
    for (Part part : only.isEmpty() ? List.of(Part.values()) : only) {
      try (BenchEnvironment environment =
          new BenchEnvironment(
              part.name().toLowerCase(Locale.ROOT), terminal(), shrink, recordings)) {
        List<Figure> found = measure(part, environment);
        found.forEach(figure -> terminal().note("  " + figure));
        figures.addAll(found);
      } catch (StatusRuntimeException e) {
        throw new CommandFailure("the benchmark failed: " + e.getMessage());
      }
    }
    Figure.print(figures, format, terminal());
    return ExitCode.DONE;
  }

  private List<Figure> measure(Part part, BenchEnvironment environment)
      throws BadInput, IOException, InterruptedException {
    if (part == Part.LARGE && models == null) {
      terminal().note("large: left out, since it needs --models");
    }
    return switch (part) {
      case SINGLE -> new SmallChangesBenchmark(environment, 1).measure();
      case CLUSTER -> new SmallChangesBenchmark(environment, 3).measure();
      case SLOW -> new SlowDeviceBenchmark(environment).measure();
      case BYSTANDER -> new BystanderBenchmark(environment).measure();
      case LARGE ->
          models == null ? List.of() : new LargeTargetBenchmark(environment, models).measure();
      case MODEL -> new LargeModelBenchmark(environment).measure();
      case FLEET -> new WideChangeBenchmark(environment).measure();
      case INTENTS -> new IntentBenchmark(environment).measure();
      case ROLLOUT -> new RolloutBenchmark(environment).measure();
      case SCALE -> new LargeFleetBenchmark(environment).measure();
    };
  }
}
