package io.lockstep.controller.proof.simulation;

import io.lockstep.controller.proof.FlatConfig;
import io.lockstep.model.Lab;
import io.lockstep.model.change.Reading;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import io.lockstep.model.tree.Value;
import java.util.NavigableSet;
import java.util.TreeSet;

/** A fake device's only state leaf, which falls to 0 while its configuration is harmful. */
final class DeviceHealth {
  static final String LEAF = "/system/uptime";
  static final int HEALTHY = 100;

  /** A value that every device accepts, and that breaks it. */
  static final String HARM = "harm";

  /** A value that makes a device unreachable for as long as the device holds it. */
  static final String CUT_OFF = "cut-off";

  private static final Path PATH = Lab.path("/system").child(leafName());

  /** What the leaf shows unless the device is harmed; null if the device has no such leaf. */
  Integer level = HEALTHY;

  /** When masters were shown a level above 0, on the scheduler's clock. */
  final NavigableSet<Long> shownHealthy = new TreeSet<>();

  private static Name leafName() {
    return Lab.schema().require(Lab.path("/system")).children("uptime").get(0).name();
  }

  Reading show(FlatConfig running, long now) {
    if (level == null) {
      return Reading.whole(Node.Branch.EMPTY);
    }
    int shown = running.holds(HARM) ? 0 : level;
    if (shown > 0) {
      shownHealthy.add(now);
    }
    return Reading.whole(
        Trees.put(Node.Branch.EMPTY, PATH, new Node.Leaf(new Value.Unsigned(shown, 32), 0), 0));
  }
}
