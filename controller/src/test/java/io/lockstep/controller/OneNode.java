package io.lockstep.controller;

import static org.assertj.core.api.Assertions.assertThat;

import io.lockstep.api.v1.AddModelRequest;
import io.lockstep.api.v1.GetStatusRequest;
import io.lockstep.api.v1.RemoveTargetRequest;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.controller.node.NodeOptions;
import io.lockstep.model.Lab;
import io.lockstep.simulator.Device;
import io.lockstep.simulator.Fleet;
import io.lockstep.simulator.FleetOptions;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** One node for all the tests of a class, with the lab model. Each test adds devices of its own. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Tag("integration")
public abstract class OneNode {
  private final List<Fleet> fleets = new ArrayList<>();
  private int targets;

  protected LocalCluster cluster;
  protected Api api;

  /** A device, and its name as a target. */
  public record Box(String name, Device device) {}

  protected void configure(NodeOptions options) {}

  @BeforeAll
  void startNode(@TempDir Path folder) {
    cluster = LocalCluster.start(folder, 1, this::configure);
    api = cluster.api();
    api.models()
        .addModel(AddModelRequest.newBuilder().setName("lab").setSource(Lab.source()).build());
  }

  @AfterEach
  void removeTargets() {
    api.allTargets()
        .forEach(
            target ->
                api.targets()
                    .removeTarget(
                        RemoveTargetRequest.newBuilder()
                            .setName(target.getSpec().getName())
                            .build()));
    fleets.forEach(Fleet::close);
    fleets.clear();
  }

  @AfterAll
  void stopNode() {
    cluster.close();
  }

  protected Device device(FleetOptions options) {
    try {
      fleets.add(options.model(Lab.schema()).start());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return fleets.get(fleets.size() - 1).device(0);
  }

  protected Box add() {
    return add(device(Fleet.of(1)), spec -> {});
  }

  protected Box add(Device device, Consumer<TargetSpec.Builder> settings) {
    TargetSpec.Builder spec = Api.spec(device).setName("box" + ++targets).setModel("lab");
    settings.accept(spec);
    assertThat(api.add(spec).getResults(0).getImportError()).isEmpty();
    return new Box(spec.getName(), device);
  }

  protected long lastTransaction() {
    return api.cluster().getStatus(GetStatusRequest.getDefaultInstance()).getLastTransaction();
  }
}
