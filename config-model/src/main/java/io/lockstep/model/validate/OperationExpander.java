package io.lockstep.model.validate;

import static java.util.Objects.requireNonNull;

import io.lockstep.model.change.Config;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.Operation.Verb;
import io.lockstep.model.change.PathSet;
import io.lockstep.model.schema.Choice;
import io.lockstep.model.schema.LeafType;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.tree.Key;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Entries;
import io.lockstep.model.tree.Node.Leaf;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Adds the operations that a request implies on one configuration. See {@link Validator#expand}.
 */
final class OperationExpander {
  private final Schema schema;
  private final Branch before;
  private final List<Operation> expanded = new ArrayList<>();
  private final Set<Path> deleted = new HashSet<>();
  private final Set<Path> filled = new HashSet<>();
  private final List<Operation> concrete = new ArrayList<>();
  private @Nullable Branch after;

  private OperationExpander(Schema schema, Branch before) {
    this.schema = schema;
    this.before = before;
  }

  static List<Operation> of(Schema schema, Branch before, List<Operation> requested) {
    List<Operation> expanded = new OperationExpander(schema, before).expand(requested);
    return expanded.equals(requested) ? requested : Operation.ordered(expanded);
  }

  private List<Operation> expand(List<Operation> requested) {
    for (Operation operation : requested) {
      if (operation.path().hasWildcard()) {
        Trees.match(before, operation.path()).stream()
            .filter(deleted::add)
            .forEach(path -> concrete.add(Operation.delete(path)));
      } else {
        concrete.add(operation);
      }
    }
    concrete.stream()
        .filter(each -> each.verb() == Verb.DELETE)
        .forEach(each -> deleted.add(each.path()));
    for (Operation operation : concrete) {
      boolean writes = operation.verb() == Verb.UPDATE || operation.verb() == Verb.REPLACE;
      SchemaNode node = writes ? schema.find(operation.path()) : null;
      if (node == null) {
        expanded.add(operation);
        continue;
      }
      deleteOtherCases(operation, node);
      Node written = withKeyCopies(node, operation.path(), operation.written());
      addKeyCopiesAbove(operation.path(), node);
      expanded.add(new Operation(operation.verb(), operation.path(), written));
    }
    return expanded;
  }

  private void deleteOtherCases(Operation operation, SchemaNode target) {
    Path path = operation.path();
    boolean nothing =
        operation.written() instanceof Entries list
            ? list.byKey().isEmpty()
            : Branch.EMPTY.equals(operation.written()) && !Trees.isPresence(path);
    if (nothing) {
      return;
    }
    for (SchemaNode at = target; at != null; at = at.parent()) {
      if (at.constraints().inCase() != null) {
        deleteDisplacedSiblings(at, path.prefix(at.depth() - 1));
      }
    }
    if (operation.verb() == Verb.UPDATE) {
      deleteDisplacedBelow(target, path, operation.written());
    }
  }

  private void deleteDisplacedBelow(SchemaNode node, Path path, Node written) {
    if (written instanceof Leaf || Trees.find(before, path) == null) {
      return;
    }
    Trees.forEachChild(
        path,
        written,
        (below, inner) -> {
          SchemaNode child = written instanceof Entries ? node : node.child(below.last().name());
          if (child != null) {
            if (written instanceof Branch && child.constraints().inCase() != null) {
              deleteDisplacedSiblings(child, path);
            }
            deleteDisplacedBelow(child, below, inner);
          }
        });
  }

  private void deleteDisplacedSiblings(SchemaNode written, Path parent) {
    if (Trees.find(before, parent) instanceof Branch siblings) {
      for (Name name : siblings.children().keys()) {
        SchemaNode sibling = requireNonNull(written.parent()).child(name);
        if (sibling != null
            && Choice.between(written, sibling) != null
            && deleted.add(parent.child(name))) {
          expanded.add(Operation.delete(parent.child(name)));
        }
      }
    }
  }

  /** The written node, with the copies of keys that belong inside it. */
  private Node withKeyCopies(SchemaNode node, Path path, Node written) {
    if (written instanceof Entries list) {
      Entries result = list;
      for (Key key : list.keys()) {
        result =
            result.with(
                key, (Branch) withKeyCopies(node, path.entry(key), list.byKey().require(key)));
      }
      return result;
    }
    if (!(written instanceof Branch branch)) {
      return written;
    }
    Branch result = branch;
    for (Name name : branch.children().keys()) {
      SchemaNode child = node.child(name);
      if (child != null && !name.holdsValue()) {
        result =
            result.with(
                name, withKeyCopies(child, path.child(name), branch.children().require(name)));
      }
    }
    SchemaNode parent = node.parent();
    boolean isConfig =
        parent != null && node.name().local().equals("config") && !parent.keys().isEmpty();
    SchemaNode list = isConfig ? requireNonNull(parent) : node;
    for (Operation copy : missingCopies(list, isConfig ? path.parent() : path)) {
      Path inside =
          new Path(copy.path().steps().subList(path.steps().size(), copy.path().steps().size()));
      result = Trees.put(result, inside, copy.written(), 0);
    }
    return result;
  }

  private void addKeyCopiesAbove(Path path, SchemaNode target) {
    int position = expanded.size();
    for (SchemaNode at = target.parent(); at != null; at = at.parent()) {
      if (!at.keys().isEmpty()) {
        expanded.addAll(position, missingCopies(at, path.prefix(at.depth())));
      }
    }
  }

  /** OpenConfig repeats each key under {@code config}, and the key is a leafref to that copy. */
  private List<Operation> missingCopies(SchemaNode list, Path entry) {
    List<Operation> copies = new ArrayList<>(0);
    for (int i = 0; i < list.keys().size(); i++) {
      Name key = list.keys().get(i);
      SchemaNode config = list.child(key.module(), "config");
      if (config != null
          && config.name().kind() == Name.Kind.CONTAINER
          && config.child(key) != null
          && list.require(key).type() instanceof LeafType.Reference reference
          && reference.path().text().equals("../config/" + key.local())) {
        Path copy = entry.child(config.name()).child(key);
        if (isMissing(entry, copy) && filled.add(copy)) {
          copies.add(Operation.update(copy, new Leaf(entry.last().key().values().get(i), 0)));
        }
      }
    }
    return copies;
  }

  /**
   * Whether to add the copy of a key. An existing entry that never had the copy is left as it is.
   */
  private boolean isMissing(Path entry, Path copy) {
    if (after == null) {
      after = new Config(before, PathSet.EMPTY).apply(concrete).root();
    }
    return Trees.find(after, copy) == null
        && Trees.find(after, entry) != null
        && (Trees.find(before, entry) == null || Trees.find(before, copy) != null);
  }
}
