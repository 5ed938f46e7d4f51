package io.lockstep.cli.bench;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import io.grpc.ManagedChannel;
import io.lockstep.api.sim.DeviceStatus;
import io.lockstep.api.v1.AddModelRequest;
import io.lockstep.api.v1.ChangeRequest;
import io.lockstep.api.v1.Edit;
import io.lockstep.api.v1.GetTransactionRequest;
import io.lockstep.api.v1.ModelServiceGrpc;
import io.lockstep.api.v1.ModelSource;
import io.lockstep.api.v1.TargetEdits;
import io.lockstep.api.v1.TransactionServiceGrpc;
import io.lockstep.api.v1.TransactionStatus;
import io.lockstep.cli.terminal.CommandFailure;
import io.lockstep.model.BadInput;
import io.lockstep.model.SampleSwitchConfig;
import io.lockstep.model.input.ValueReader;
import io.lockstep.model.schema.Mode;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Node;
import io.lockstep.model.validate.Validator;
import io.lockstep.model.validate.Violation;
import io.lockstep.model.yang.ModelFiles;
import io.lockstep.model.yang.YangCompiler;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Measures validating an OpenConfig switch of 90,000 leaves, and changing one of its leaves. */
final class LargeTargetBenchmark {
  private static final int SMALL_PORTS = 48;
  private static final int LARGE_PORTS = 6_000;
  private static final int CHANGES = 2_000;
  private static final int WARM_UP = 6_000;
  private static final int ROUNDS = 7;
  private static final String LEAF = "/interfaces/interface[name=Ethernet1/0]/config/description";

  /** The modules for yanglint to implement: those whose data or identities the switch uses. */
  private static final List<String> MODULES =
      List.of(
          "openconfig-system",
          "openconfig-interfaces",
          "openconfig-if-ip",
          "openconfig-network-instance",
          "openconfig-routing-policy",
          "iana-if-type",
          "openconfig-policy-types",
          "openconfig-network-instance-types");

  private final BenchEnvironment environment;
  private final Path models;
  private final ModelSource source;
  private final String large;

  LargeTargetBenchmark(BenchEnvironment environment, Path models) throws BadInput {
    this.environment = environment;
    this.models = models;
    this.source = ModelFiles.read(models, List.of());
    this.large = SampleSwitchConfig.json(environment.size(LARGE_PORTS));
  }

  List<Figure> measure() throws BadInput, IOException, InterruptedException {
    List<Figure> figures = new ArrayList<>();
    environment.progress("validating");
    Duration ours = validation();
    Optional<Duration> theirs = yanglint();
    String work = "Parse and validate " + Figure.number(environment.size(LARGE_PORTS)) + " ports";
    figures.add(
        theirs.isPresent()
            ? Figure.ofTimes(work, ours, "yanglint", theirs.get(), 1)
            : new Figure(
                work,
                Figure.time(ours),
                "yanglint is not installed",
                ours.toMillis() / 1e3,
                Figure.Threshold.atMost(1.4, " s")));
    figures.add(oneLeaf());
    return figures;
  }

  private Duration validation() throws BadInput, InterruptedException {
    Schema schema = YangCompiler.compile(source);
    Validator validator = new Validator(schema);
    ByteString bytes = ByteString.copyFromUtf8(large);
    LoadGenerator.CallStarter work =
        (lane, number) -> {
          try {
            Node root =
                new ValueReader(schema, Mode.STRICT).json(io.lockstep.model.tree.Path.ROOT, bytes);
            List<Violation> violations = validator.all((Node.Branch) requireNonNull(root));
            return violations.isEmpty()
                ? CompletableFuture.allOf()
                : CompletableFuture.failedFuture(new BadInput(violations.get(0).toString()));
          } catch (BadInput e) {
            return CompletableFuture.failedFuture(e);
          }
        };
    LoadGenerator.run(ROUNDS, 1, work);
    return LoadGenerator.run(ROUNDS, 1, work).percentile(50);
  }

  /**
   * Returns yanglint's best time of three, minus its time to load the models, since Lockstep's time
   * excludes loading too.
   */
  private Optional<Duration> yanglint() throws IOException, InterruptedException {
    Path file = Files.writeString(environment.folder().resolve("switch.json"), large);
    List<String> load =
        new ArrayList<>(List.of("yanglint", "-i", "-i", "-t", "config", "-p", models.toString()));
    MODULES.forEach(module -> load.add(models.resolve(module + ".yang").toString()));
    List<String> check = new ArrayList<>(load);
    check.add(file.toString());
    try {
      return Optional.of(best(check).minus(best(load)));
    } catch (IOException notInstalled) {
      return Optional.empty();
    }
  }

  private static Duration best(List<String> command) throws IOException, InterruptedException {
    long best = Long.MAX_VALUE;
    for (int run = 0; run < 3; run++) {
      long start = System.nanoTime();
      Process process =
          new ProcessBuilder(command)
              .redirectErrorStream(true)
              .redirectOutput(ProcessBuilder.Redirect.DISCARD)
              .start();
      if (process.waitFor() != 0) {
        throw new CommandFailure("yanglint refuses the switch: " + String.join(" ", command));
      }
      best = Math.min(best, System.nanoTime() - start);
    }
    return Duration.ofNanos(best);
  }

  private Figure oneLeaf() throws IOException, InterruptedException {
    environment.progress("loading two switches");
    SimulatorProcess simulator =
        new SimulatorProcess(environment, 2, "--models", models.toString());
    BenchCluster nodes = new BenchCluster(environment, 1);
    ManagedChannel lockstep = nodes.channel(nodes.leader());
    ModelServiceGrpc.newBlockingStub(lockstep)
        .addModel(AddModelRequest.newBuilder().setName("openconfig").setSource(source).build());
    nodes.add(simulator.devices(), "openconfig");
    List<String> configurations = List.of(SampleSwitchConfig.json(SMALL_PORTS), large);
    for (int place = 0; place < 2; place++) {
      Edit.Builder whole = Edit.newBuilder().setPath("/").setJson(configurations.get(place));
      TargetEdits.Builder edits =
          TargetEdits.newBuilder()
              .addTargets(simulator.devices().get(place).getName())
              .addEdits(whole);
      var transactions = TransactionServiceGrpc.newBlockingStub(lockstep);
      long index =
          transactions.change(ChangeRequest.newBuilder().addChanges(edits).build()).getIndex();
      GetTransactionRequest request = GetTransactionRequest.newBuilder().setIndex(index).build();
      environment.await(
          "a switch to take its configuration",
          () -> transactions.getTransaction(request).getStatus() == TransactionStatus.APPLIED);
    }
    environment.progress("one leaf at a time");
    int warmUp = 2 * environment.size(WARM_UP);
    int count = warmUp + 2 * environment.size(CHANGES);
    List<DeviceStatus> devices = simulator.devices();
    var leaves = devices.stream().map(device -> BenchSets.path(device.getName(), LEAF)).toList();
    // Alternate between the two switches, so that neither gets a warmer node or a busier machine.
    LoadGenerator changes =
        LoadGenerator.run(
            count,
            1,
            (lane, number) ->
                BenchSets.send(
                    lockstep, BenchSets.text(leaves.get(number % 2), "change " + number / 2)));
    devices.forEach(device -> simulator.requireHolds(device, "change " + (count / 2 - 1)));
    nodes.keepRecordings();
    return Figure.ofTimes(
        "One leaf of " + Figure.number(environment.size(LARGE_PORTS)) + " ports, median",
        changes.percentile(50, at -> at >= warmUp && at % 2 == 1),
        "of 48 ports",
        changes.percentile(50, at -> at >= warmUp && at % 2 == 0),
        1.5);
  }
}
