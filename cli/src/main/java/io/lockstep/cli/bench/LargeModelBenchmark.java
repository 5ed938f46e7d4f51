package io.lockstep.cli.bench;

import io.grpc.ManagedChannel;
import io.lockstep.api.gnmi.SetRequest;
import io.lockstep.api.gnmi.gNMIGrpc;
import io.lockstep.api.sim.DeviceStatus;
import io.lockstep.api.v1.AddModelRequest;
import io.lockstep.api.v1.ModelServiceGrpc;
import io.lockstep.model.BadInput;
import io.lockstep.model.yang.ModelFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/** Measures adding a generated model of Junos's size, and the first Set after a node's restart. */
final class LargeModelBenchmark {
  private static final int MODULES = 36;
  private static final int GROUPINGS = 60;
  private static final int USES = 8;
  private static final int LEAVES = 48;
  private static final int NODES_PER_MODULE = 1 + USES * (1 + GROUPINGS * (2 + LEAVES));
  private static final String HEAP = "-Xmx2g";

  private final BenchEnvironment environment;

  LargeModelBenchmark(BenchEnvironment environment) {
    this.environment = environment;
  }

  List<Figure> measure() throws BadInput, IOException, InterruptedException {
    Path models = Files.createDirectory(environment.folder().resolve("yang"));
    int modules = environment.size(MODULES);
    for (int i = 0; i < modules; i++) {
      Files.writeString(models.resolve("part" + i + ".yang"), module("part" + i));
    }
    SimulatorProcess simulator =
        new SimulatorProcess(environment, 1, "--models", models.toString(), "--module", "part0");
    DeviceStatus device = simulator.devices().get(0);
    BenchCluster nodes = new BenchCluster(environment, 1, HEAP);
    String id = nodes.leader();
    ManagedChannel lockstep = nodes.channel(id);
    String size = Figure.number((double) modules * NODES_PER_MODULE) + " nodes";

    environment.progress("adding a model of " + size);
    long start = System.nanoTime();
    ModelServiceGrpc.newBlockingStub(lockstep)
        .addModel(
            AddModelRequest.newBuilder()
                .setName("large")
                .setSource(ModelFiles.read(models, List.of()))
                .build());
    Duration adding = Duration.ofNanos(System.nanoTime() - start);
    nodes.add(simulator.devices(), "large");

    environment.progress("restarting");
    SetRequest set =
        SetRequest.newBuilder()
            .addUpdate(
                BenchSets.text(
                    BenchSets.path(device.getName(), "/part0/copy0/list0[name=a]/leaf0-0"),
                    "restarted"))
            .build();
    start = System.nanoTime();
    nodes.restart(id);
    environment.await(
        "the first Set", () -> gNMIGrpc.newBlockingStub(lockstep).set(set).getResponseCount() == 1);
    Duration restart = Duration.ofNanos(System.nanoTime() - start);
    simulator.requireHolds(device, "restarted");
    nodes.keepRecordings();
    return List.of(
        new Figure(
            "From restart to the first Set, " + size + ", 2 GiB",
            Figure.time(restart),
            "adding the model took " + Figure.time(adding),
            restart.toMillis() / 1e3,
            Figure.Threshold.atMost(10, " s")));
  }

  /**
   * Generates a module like Junos's: groupings of lists are used many times, and most types are
   * anonymous.
   */
  private static String module(String name) {
    StringBuilder text =
        new StringBuilder("module %s { namespace \"urn:%1$s\"; prefix p;\n".formatted(name));
    StringBuilder uses = new StringBuilder();
    for (int group = 0; group < GROUPINGS; group++) {
      text.append(
          "grouping g%d { list list%1$d { key name; leaf name { type string; }\n".formatted(group));
      for (int leaf = 0; leaf < LEAVES; leaf++) {
        text.append("  leaf leaf%d-%d { %s }\n".formatted(group, leaf, leafBody(leaf)));
      }
      text.append("} }\n");
      uses.append(" uses g").append(group).append(';');
    }
    text.append("container ").append(name).append(" {\n");
    for (int copy = 0; copy < USES; copy++) {
      text.append("  container copy%d {%s }\n".formatted(copy, uses));
    }
    return text.append("} }\n").toString();
  }

  private static String leafBody(int leaf) {
    if (leaf == 1) {
      return "type uint8; must '. > 0 or ../name != \"a\"';";
    }
    return switch (leaf % 4) {
      case 0 -> "type string { length 1..%d; }".formatted(64 + leaf);
      case 1 ->
          "type union { type string { pattern '<.*>'; } type uint32 { range 1..%d; } }"
              .formatted(leaf);
      case 2 -> "type enumeration { enum on; enum off; enum mode%d; } default off;".formatted(leaf);
      default -> "type empty;";
    };
  }
}
