package io.lockstep.controller.proof.simulation;

import io.lockstep.controller.core.Work;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.proof.Promise;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;

/** Checks devices, and their committed configurations, against the naive model. */
final class DeviceChecker {
  private final Cluster cluster;

  /** For each target, the last revision that was compared while faults were being injected. */
  private final Map<String, Long> compared = new HashMap<>();

  DeviceChecker(Cluster cluster) {
    this.cluster = cluster;
  }

  /**
   * Checks the devices that have no work left, and no restart or late Set that the log does not
   * know of.
   */
  void compareSettled() {
    State state = cluster.commitChecker.latest();
    boolean lateSets = cluster.nodes().stream().anyMatch(node -> node.owesLateReport);
    for (Target target : state.targets().values()) {
      Long revision = target.stored().getRevision();
      if (target.isIdle()
          && target.stored().getDeviceCommit().getTransaction() == 0
          && Work.next(state, target).isEmpty()
          && cluster.commitChecker.isConnected(target)
          && (!lateSets || cluster.device(target.spec()).arbitrates)
          && !revision.equals(compared.put(target.name(), revision))) {
        compare(target);
      }
    }
  }

  void compare(Target target) {
    cluster.device(target.spec()).model.settled(target.committed());
    cluster.scheduler.count("device compared");
  }

  /** Once a device has been compared with its configuration, doing so again must write nothing. */
  void requireQuietReconnects(Runnable awaitCalm) {
    cluster.devices().forEach(FakeDevice::dropConnections);
    awaitCalm.run();
    Map<FakeDevice, Integer> writes = new LinkedHashMap<>();
    for (FakeDevice device : cluster.devices()) {
      DeviceView view = device.view;
      if (view.readable() && !view.hides()) {
        writes.put(device, device.writes());
        device.dropConnections();
      }
    }
    awaitCalm.run();
    writes.forEach(
        (device, before) ->
            Promise.NO_HARM.require(
                device.writes() == before,
                () -> device.name() + " has lost nothing, and is written to"));
  }
}
