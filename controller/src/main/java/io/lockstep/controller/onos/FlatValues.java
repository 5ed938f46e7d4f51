package io.lockstep.controller.onos;

import io.lockstep.api.onos.v2.PathValue;
import io.lockstep.controller.security.authorization.TargetPermissions;
import io.lockstep.model.change.Operation;
import io.lockstep.model.tree.Key;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import io.lockstep.model.tree.Value;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/** Trees and operations as onos-config holds them: a map from text paths to leaves. */
final class FlatValues {
  private final TargetPermissions permissions;
  private final Map<String, PathValue> values = new LinkedHashMap<>();

  private FlatValues(TargetPermissions permissions) {
    this.permissions = permissions;
  }

  static Map<String, PathValue> of(TargetPermissions permissions, Node.Branch root) {
    FlatValues flat = new FlatValues(permissions);
    Trees.forEachTip(Path.ROOT, root, (path, tip) -> flat.write(path, tip, writer(tip)));
    return flat.values;
  }

  /** The map cannot express a replace, so a replace appears as a deletion plus the new leaves. */
  static Map<String, PathValue> of(
      TargetPermissions permissions, List<Operation> operations, long index) {
    FlatValues flat = new FlatValues(permissions);
    for (Operation operation : operations) {
      if (operation.verb() == Operation.Verb.DELETE || operation.verb() == Operation.Verb.REPLACE) {
        flat.delete(operation.path(), index);
      }
      if (operation.node() != null && !operation.changesOwnership()) {
        Trees.forEachTip(
            operation.path(), operation.written(), (path, tip) -> flat.write(path, tip, index));
      }
    }
    return flat.values;
  }

  /** Formats a path without module prefixes, and with each entry's keys sorted by name. */
  static String text(Path path) {
    StringBuilder text = new StringBuilder();
    for (Path.Step step : path.steps()) {
      text.append('/').append(step.name().local());
      SortedMap<String, Key> keys = new TreeMap<>();
      for (int i = 0; i < step.key().names().size(); i++) {
        Name name = step.key().names().get(i);
        Value value = step.key().values().get(i);
        Value bare = value instanceof Value.Identity it ? new Value.Text(it.name()) : value;
        keys.put(name.local(), new Key(List.of(name), List.of(bare)));
      }
      keys.values().forEach(text::append);
    }
    return path.isRoot() ? "/" : text.toString();
  }

  private void write(Path path, Node tip, long index) {
    Value value = tip instanceof Node.Leaf leaf ? leaf.value() : new Value.Empty();
    if (tip instanceof Node.Leaf && !permissions.canReadUnmasked(path)) {
      value = new Value.Text(TargetPermissions.MASK);
    }
    put(path, PathValue.newBuilder().setValue(TypedValues.of(value)).setIndex(index));
  }

  private void delete(Path path, long index) {
    put(
        path,
        PathValue.newBuilder()
            .setValue(TypedValues.of(new Value.Empty()))
            .setDeleted(true)
            .setIndex(index));
  }

  private void put(Path path, PathValue.Builder value) {
    if (permissions.canRead(path)) {
      String text = text(path);
      values.put(text, value.setPath(text).build());
    }
  }

  private static long writer(Node tip) {
    return Math.abs(tip instanceof Node.Leaf leaf ? leaf.writer() : ((Node.Branch) tip).writer());
  }
}
