package io.lockstep.model.gnmi;

import io.lockstep.api.gnmi.Path;
import io.lockstep.api.gnmi.PathElem;
import io.lockstep.model.tree.Key;
import io.lockstep.model.tree.Path.Step;

/** Writes paths as gNMI's. */
public final class WirePaths {
  private WirePaths() {}

  /** With modules as RFC 7951 has them: on the first element, and wherever the module changes. */
  public static Path.Builder qualified(io.lockstep.model.tree.Path path) {
    Path.Builder wire = Path.newBuilder();
    String module = "";
    for (Step step : path.steps()) {
      wire.addElem(element(step.name().below(module), step.key(), true));
      module = step.name().module();
    }
    return wire;
  }

  /** With no module anywhere, not even in a key that is an identity. */
  public static Path.Builder bare(io.lockstep.model.tree.Path path) {
    Path.Builder wire = Path.newBuilder();
    for (Step step : path.steps()) {
      wire.addElem(element(step.name().local(), step.key(), false));
    }
    return wire;
  }

  static PathElem element(String name, Key key, boolean modules) {
    PathElem.Builder element = PathElem.newBuilder().setName(name);
    for (int i = 0; i < key.names().size(); i++) {
      element.putKey(key.names().get(i).local(), WireValues.text(key.values().get(i), modules));
    }
    return element.build();
  }
}
