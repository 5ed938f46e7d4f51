package io.lockstep.controller.security;

import static org.assertj.core.api.Assertions.assertThat;

import io.grpc.Status;
import io.lockstep.api.v1.RemoveTargetRequest;
import io.lockstep.api.v1.Target;
import io.lockstep.controller.Api;
import io.lockstep.controller.LocalCluster;
import io.lockstep.controller.node.Controller;
import io.lockstep.controller.node.NodeOptions;
import io.lockstep.controller.security.tls.KeyAndChain;
import io.lockstep.simulator.Device;
import io.lockstep.simulator.Fleet;
import io.lockstep.simulator.FleetOptions;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.assertj.core.api.ThrowableAssert;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** One node with TLS and users, for all the tests of a class. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Tag("integration")
abstract class SecuredNode {
  private final List<Fleet> fleets = new ArrayList<>();
  private LocalCluster cluster;
  protected TestCredentials keys;
  protected Api stranger;
  protected Api root;

  /** Adds users, and changes the settings. */
  protected abstract void prepare(SecurityOptions options) throws Exception;

  protected void configure(NodeOptions options) {}

  @BeforeAll
  void startNode(@TempDir Path folder) throws Exception {
    keys = new TestCredentials(folder);
    SecurityOptions security = keys.options();
    prepare(security);
    cluster = LocalCluster.start(folder, 1, options -> configure(options.security(security)));
    stranger = connect(null);
    root = as("root");
  }

  @AfterEach
  void removeTargets() {
    for (Target target : root.allTargets()) {
      root.targets()
          .removeTarget(
              RemoveTargetRequest.newBuilder().setName(target.getSpec().getName()).build());
    }
    fleets.forEach(Fleet::close);
    fleets.clear();
  }

  @AfterAll
  void stopNode() {
    keys.close();
    cluster.close();
  }

  protected Controller node() {
    return cluster.node("n1");
  }

  protected Api connect(KeyAndChain certificate) {
    return keys.connect(cluster.address("n1"), certificate);
  }

  protected Api as(String user) {
    return TestCredentials.as(stranger, user);
  }

  protected Device device(FleetOptions options) throws IOException {
    fleets.add(options.start());
    return fleets.get(fleets.size() - 1).device(0);
  }

  /** Starts a device, and adds it as a target of the model demo. */
  protected Device add(String name, String site) throws IOException {
    Device device = device(Fleet.of(1));
    root.add(Api.spec(device).setName(name).putLabels("site", site));
    return device;
  }

  protected static String denied(ThrowableAssert.ThrowingCallable call) {
    return refused(Status.Code.PERMISSION_DENIED, call);
  }

  protected static String refused(Status.Code code, ThrowableAssert.ThrowingCallable call) {
    Status status = Api.refusal(call);
    assertThat(status.getCode()).as(status.toString()).isEqualTo(code);
    return status.getDescription();
  }
}
