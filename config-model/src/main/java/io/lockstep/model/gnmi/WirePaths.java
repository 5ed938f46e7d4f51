package io.lockstep.model.gnmi;

import io.lockstep.api.gnmi.Path;
import io.lockstep.api.gnmi.PathElem;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.tree.Key;
import io.lockstep.model.tree.Path.Step;
import java.util.List;

/** Converts resolved paths to gNMI paths. */
public final class WirePaths {
  private WirePaths() {}

  /** Names modules as RFC 7951 does: on the first element, and wherever the module changes. */
  public static Path.Builder qualified(io.lockstep.model.tree.Path path) {
    Path.Builder wire = Path.newBuilder();
    String module = "";
    for (Step step : path.steps()) {
      wire.addElem(element(step.name().below(module), step.key(), true));
      module = step.name().module();
    }
    return wire;
  }

  /** Names no module anywhere, not even in a key that is an identity. */
  public static Path.Builder bare(io.lockstep.model.tree.Path path) {
    Path.Builder wire = Path.newBuilder();
    for (Step step : path.steps()) {
      wire.addElem(element(step.name().local(), step.key(), false));
    }
    return wire;
  }

  /**
   * Applies RFC 7951's rule that an element without a module inherits its parent's, below an
   * element that names one. Returns the path with the module written out wherever a sibling with
   * the same name would make it ambiguous.
   */
  public static Path withInheritedModules(Schema schema, Path prefix, Path path) {
    Path result = path;
    SchemaNode at = schema.root();
    boolean named = false;
    for (int i = -prefix.getElemCount(); i < path.getElemCount() && at != null; i++) {
      PathElem element = i < 0 ? prefix.getElem(prefix.getElemCount() + i) : path.getElem(i);
      String name = element.getName();
      int colon = name.indexOf(':');
      named |= colon >= 0;
      List<SchemaNode> sameNamed = at.children(name.substring(colon + 1));
      String module = colon >= 0 ? name.substring(0, colon) : at.name().module();
      at = sameNamed.size() == 1 ? sameNamed.get(0) : at.child(module, name.substring(colon + 1));
      if (named && colon < 0 && i >= 0 && sameNamed.size() > 1 && at != null) {
        PathElem.Builder written = element.toBuilder().setName(at.name().toString());
        result = result.toBuilder().setElem(i, written).build();
      }
    }
    return result;
  }

  public static PathElem element(String name, Key key, boolean modules) {
    PathElem.Builder element = PathElem.newBuilder().setName(name);
    for (int i = 0; i < key.names().size(); i++) {
      element.putKey(key.names().get(i).local(), WireValues.text(key.values().get(i), modules));
    }
    return element.build();
  }
}
