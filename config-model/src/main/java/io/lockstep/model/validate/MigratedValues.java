package io.lockstep.model.validate;

import io.lockstep.model.change.Operation;
import io.lockstep.model.change.Operation.Verb;
import io.lockstep.model.change.PathSet;
import io.lockstep.model.schema.Mode;
import io.lockstep.model.schema.Scalar;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.schema.TypeMismatch;
import io.lockstep.model.schema.ValueParser;
import io.lockstep.model.tree.Key;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Entries;
import io.lockstep.model.tree.Node.Leaf;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import io.lockstep.model.tree.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Parses a tree's values again under a new model. A value that fits its new type keeps its writer,
 * and any other value is forgotten. A leaf-list is kept or dropped as a whole, since it is written
 * as a whole.
 */
final class MigratedValues {
  private final ValueParser parser = new ValueParser(Mode.LENIENT);
  private final List<Operation> operations = new ArrayList<>();
  private final List<Violation> dropped = new ArrayList<>();
  private final SchemaNode top;
  private final Branch migrated;
  private PathSet lost = PathSet.EMPTY;

  MigratedValues(Schema schema, Branch root) {
    top = schema.root();
    migrated = branch(top, Path.ROOT, root);
  }

  /** The tree under the new model. */
  Branch migrated() {
    return migrated;
  }

  List<Operation> operations() {
    return operations;
  }

  List<Violation> dropped() {
    return dropped;
  }

  /** Whether a value is dropped at a path, above it or below it. */
  boolean dropsAnyOf(Path path) {
    return lost.overlaps(path);
  }

  /** Whether a path means the same under the new model, and has kept its value. */
  boolean keeps(Path path) {
    try {
      return path(path).compareTo(path) == 0 && !lost.covers(path);
    } catch (TypeMismatch noPlace) {
      return false;
    }
  }

  /** Converts a path to the new model. */
  Path path(Path old) throws TypeMismatch {
    Path path = Path.ROOT;
    SchemaNode at = top;
    for (Path.Step step : old.steps()) {
      at = child(at, step.name());
      path = path.child(step.name(), step.isEntry() ? key(at, step.key()) : Key.NONE);
    }
    return path;
  }

  private static SchemaNode child(SchemaNode parent, Name name) throws TypeMismatch {
    SchemaNode child = parent.child(name);
    if (child == null || !child.isConfig()) {
      throw new TypeMismatch(TypeCheck.whyNoChild(parent, name));
    }
    return child;
  }

  private Key key(SchemaNode list, Key key) throws TypeMismatch {
    if (!key.names().equals(list.keys())) {
      throw new TypeMismatch(TypeCheck.OTHER_KEYS);
    }
    List<Value> values = new ArrayList<>();
    for (Name name : key.names()) {
      // Keys are sent as text, so a key can change between string and number and name the same
      // entry.
      Scalar text = Scalar.untyped(key.values().get(values.size()).text());
      values.add(parser.parse(list.require(name), text));
    }
    return new Key(key.names(), values);
  }

  private Branch branch(SchemaNode schema, Path path, Branch branch) {
    Branch result = branch;
    for (Name name : branch.children().keys()) {
      if (!schema.keys().contains(name)) {
        result = result.with(name, node(schema, path.child(name), branch.children().require(name)));
      }
    }
    return result;
  }

  private @Nullable Node node(SchemaNode parent, Path path, Node node) {
    try {
      SchemaNode schema = child(parent, path.last().name());
      if (node instanceof Leaf leaf) {
        return schema.hasType() ? leaf(schema, path, leaf) : leaf;
      }
      return node instanceof Entries list
          ? list(schema, path, list)
          : branch(schema, path, (Branch) node);
    } catch (TypeMismatch mismatch) {
      drop(path, mismatch);
      return null;
    }
  }

  private Leaf leaf(SchemaNode schema, Path path, Leaf leaf) throws TypeMismatch {
    Value value;
    if (leaf.value() instanceof Value.Many many) {
      List<Value> members = new ArrayList<>();
      for (Value member : many.values()) {
        members.add(parser.parse(schema, Scalar.of(member)));
      }
      Stream<Value> distinct = members.stream().distinct();
      boolean byUser = schema.name().kind() == Name.Kind.ORDERED_LEAF_LIST;
      value = new Value.Many((byUser ? distinct : distinct.sorted()).toList());
    } else {
      value = parser.parse(schema, Scalar.of(leaf.value()));
    }
    if (value.equals(leaf.value())) {
      return leaf;
    }
    Leaf retyped = new Leaf(value, leaf.writer());
    operations.add(new Operation(Verb.ADOPT, path, retyped));
    return retyped;
  }

  private Entries list(SchemaNode schema, Path path, Entries list) {
    int start = operations.size();
    boolean rekeyed = false;
    Entries result = Entries.empty(schema.name());
    for (Key old : list.keys()) {
      try {
        Key key = key(schema, old);
        Branch entry = withKey(branch(schema, path.entry(old), list.byKey().require(old)), key);
        result = result.with(key, (Branch) Trees.merge(result.entry(key), entry));
        rekeyed |= !key.equals(old);
      } catch (TypeMismatch mismatch) {
        drop(path.entry(old), mismatch);
      }
    }
    if (rekeyed) {
      // No operation changes a key in place, so forget the list and adopt it again, in order.
      operations.subList(start, operations.size()).clear();
      operations.add(new Operation(Verb.FORGET, path, null));
      operations.add(new Operation(Verb.ADOPT, path, result));
    }
    return result;
  }

  private static Branch withKey(Branch entry, Key key) {
    Branch result = entry;
    for (int i = 0; i < key.names().size(); i++) {
      Leaf old = (Leaf) entry.children().require(key.names().get(i));
      result = result.with(key.names().get(i), new Leaf(key.values().get(i), old.writer()));
    }
    return result;
  }

  private void drop(Path path, TypeMismatch mismatch) {
    operations.add(new Operation(Verb.FORGET, path, null));
    lost = lost.with(path);
    dropped.add(new Violation(path, Violation.Rule.TYPE, mismatch.reason()));
  }
}
