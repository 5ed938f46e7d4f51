package io.lockstep.model.validate;

import static java.util.Objects.requireNonNull;

import io.lockstep.model.change.Config;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.PathSet;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.schema.SchemaNode;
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
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Converts stored values and keys to the canonical spelling that parsing gives new data, such as
 * lower case for an IPv6 address. Each method returns the same object if nothing changes, and skips
 * nodes that the model lacks.
 *
 * <p>Entries whose keys become equal are merged, at the position of the first. For a leaf that both
 * have, a written value wins over an imported value, and otherwise the later transaction wins.
 */
@SuppressWarnings("ReferenceEquality")
public final class CanonicalSpelling {
  private CanonicalSpelling() {}

  public static Config of(Schema schema, Config config) {
    Branch root = (Branch) node(schema.root(), config.root());
    List<Path> cleared = config.cleared().paths();
    List<Path> respelled = ofPaths(schema, cleared);
    if (root == config.root() && respelled == cleared) {
      return config;
    }
    return new Config(root, respelled == cleared ? config.cleared() : PathSet.of(respelled));
  }

  /** Returns one operation for each given operation, in the same order. */
  public static List<Operation> of(Schema schema, List<Operation> operations) {
    if (!schema.root().holdsCanonicalForm()) {
      return operations;
    }
    List<Operation> respelled = new ArrayList<>(operations.size());
    boolean changed = false;
    for (Operation operation : operations) {
      Path path = path(schema, operation.path());
      Node node = operation.node() == null ? null : node(schema.find(path), operation.written());
      changed |= path != operation.path() || node != operation.node();
      respelled.add(new Operation(operation.verb(), path, node));
    }
    return changed ? withWinningLeaves(withReplacesMerged(operations, respelled)) : operations;
  }

  /** Paths that become equal are returned once. Keys may be wildcards. */
  public static List<Path> ofPaths(Schema schema, List<Path> paths) {
    if (!schema.root().holdsCanonicalForm()) {
      return paths;
    }
    List<Path> respelled = paths.stream().map(path -> path(schema, path)).toList();
    return respelled.equals(paths) ? paths : respelled.stream().distinct().toList();
  }

  /** Keeps the replace of an entry from wiping out the replace of its other spelling. */
  private static List<Operation> withReplacesMerged(
      List<Operation> stored, List<Operation> respelled) {
    Map<Path, Integer> latest = new TreeMap<>();
    List<Operation> merged = new ArrayList<>(respelled);
    for (int i = 0; i < merged.size(); i++) {
      Operation each = merged.get(i);
      Integer earlier = each.verb() == Operation.Verb.REPLACE ? latest.put(each.path(), i) : null;
      if (earlier != null && !stored.get(earlier).path().equals(stored.get(i).path())) {
        Node both = merge(merged.get(earlier).written(), each.written());
        merged.set(i, Operation.replace(each.path(), both));
      }
    }
    return merged;
  }

  /** Keeps an operation from overwriting an earlier operation's leaf that outranks its own. */
  private static List<Operation> withWinningLeaves(List<Operation> operations) {
    Map<Path, Leaf> winners = new TreeMap<>();
    List<Operation> result = new ArrayList<>(operations.size());
    for (Operation operation : operations) {
      Map<Path, Leaf> outranking = new TreeMap<>();
      if (operation.node() != null) {
        Trees.forEachTip(
            operation.path(),
            operation.written(),
            (path, tip) -> {
              if (tip instanceof Leaf leaf && leaf.writer() != 0) {
                Leaf winner = winners.merge(path, leaf, (a, b) -> (Leaf) merge(a, b));
                if (winner != leaf) {
                  outranking.put(path, winner);
                }
              }
            });
      }
      result.add(outranking.isEmpty() ? operation : with(operation, outranking));
    }
    return List.copyOf(result);
  }

  private static Operation with(Operation operation, Map<Path, Leaf> leaves) {
    Branch root = Trees.put(Branch.EMPTY, operation.path(), operation.written(), 0);
    for (Map.Entry<Path, Leaf> leaf : leaves.entrySet()) {
      root = Trees.put(root, leaf.getKey(), leaf.getValue(), 0);
    }
    return new Operation(operation.verb(), operation.path(), Trees.find(root, operation.path()));
  }

  static Path path(Schema schema, Path path) {
    List<Path.Step> steps = new ArrayList<>(path.steps());
    SchemaNode at = schema.root();
    for (int i = 0; i < steps.size(); i++) {
      Path.Step step = steps.get(i);
      at = at.child(step.name());
      if (at == null || !at.holdsCanonicalForm()) {
        break;
      }
      steps.set(i, new Path.Step(step.name(), key(at, step.key())));
    }
    return steps.equals(path.steps()) ? path : new Path(steps);
  }

  private static Key key(SchemaNode list, Key key) {
    List<Value> values = new ArrayList<>(key.values());
    for (int i = 0; i < values.size(); i++) {
      SchemaNode leaf = list.child(key.names().get(i));
      if (leaf != null) {
        values.set(i, ValueParser.respell(leaf, values.get(i)));
      }
    }
    return values.equals(key.values()) ? key : new Key(key.names(), values);
  }

  private static Node node(@Nullable SchemaNode schema, Node node) {
    if (schema == null || !schema.holdsCanonicalForm()) {
      return node;
    } else if (node instanceof Leaf leaf) {
      Value value = ValueParser.respell(schema, leaf.value());
      return value == leaf.value() ? leaf : new Leaf(value, leaf.writer());
    } else if (node instanceof Entries list) {
      return list(schema, list);
    }
    Branch branch = (Branch) node;
    Branch result = branch;
    for (Name name : branch.children().keys()) {
      Node child = branch.children().require(name);
      Node respelled = node(schema.child(name), child);
      result = respelled == child ? result : result.with(name, respelled);
    }
    return result;
  }

  private static Entries list(SchemaNode schema, Entries list) {
    List<Key> keys = list.keys();
    // Created only once an entry changes. Rebuilding keeps a changed key in its position.
    Entries rebuilt = null;
    for (int i = 0; i < keys.size(); i++) {
      Branch stored = list.byKey().require(keys.get(i));
      Key key = key(schema, keys.get(i));
      Branch entry = (Branch) node(schema, stored);
      if (rebuilt == null && (key != keys.get(i) || entry != stored)) {
        rebuilt = Entries.empty(schema.name());
        for (Key unchanged : keys.subList(0, i)) {
          rebuilt = rebuilt.with(unchanged, list.entry(unchanged));
        }
      }
      if (rebuilt != null) {
        rebuilt = rebuilt.with(key, (Branch) merge(rebuilt.entry(key), entry));
      }
    }
    return rebuilt == null ? list : rebuilt;
  }

  private static Node merge(@Nullable Node first, Node second) {
    if (first instanceof Leaf a && second instanceof Leaf b) {
      return outranks(a.writer(), b.writer()) ? a : b;
    } else if (first instanceof Branch a && second instanceof Branch b) {
      Branch merged = outranks(a.writer(), b.writer()) ? a : new Branch(a.children(), b.writer());
      for (Name name : b.children().keys()) {
        merged = merged.with(name, merge(a.child(name), b.children().require(name)));
      }
      return merged;
    } else if (first instanceof Entries a && second instanceof Entries b) {
      Entries merged = a;
      for (Key key : b.keys()) {
        merged = merged.with(key, (Branch) merge(a.entry(key), requireNonNull(b.entry(key))));
      }
      return merged;
    }
    return second;
  }

  private static boolean outranks(long writer, long other) {
    return (writer < 0) == (other < 0) ? age(writer) < age(other) : other < 0;
  }

  /** Smaller for a later transaction. Writer 0 is the transaction that is still to come. */
  private static long age(long writer) {
    return writer == 0 ? Long.MIN_VALUE : -Math.abs(writer);
  }
}
