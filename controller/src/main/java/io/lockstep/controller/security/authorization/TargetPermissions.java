package io.lockstep.controller.security.authorization;

import io.lockstep.controller.core.proposal.PathScope;
import io.lockstep.model.change.Operation;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.tree.Key;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Entries;
import io.lockstep.model.tree.Node.Leaf;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Value;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What one caller may see and change of one target's values. Immutable. */
public final class TargetPermissions {
  /** Shown in place of a secret. */
  public static final String MASK = "********";

  public static final TargetPermissions NONE = new TargetPermissions(null, List.of(), List.of());

  static final TargetPermissions FULL =
      new TargetPermissions(null, List.of(Path.ROOT), List.of(Path.ROOT));

  private final @Nullable Schema schema;
  private final PathScope readable;
  private final PathScope writable;

  /**
   * @param schema null if the target's model is no longer known; any leaf may then be a secret
   */
  TargetPermissions(@Nullable Schema schema, List<Path> readable, List<Path> writable) {
    this.schema = schema;
    this.readable = new PathScope(readable);
    this.writable = new PathScope(writable);
  }

  /** Whether the caller may change the whole target, so that nothing is ever hidden or masked. */
  public boolean hasFullAccess() {
    return canWrite(Path.ROOT);
  }

  /** Whether everything at and below a path may be changed. */
  public boolean canWrite(Path path) {
    return writable.covers(path);
  }

  /** Whether everything at and below a path may be read, possibly with secrets masked. */
  public boolean canRead(Path path) {
    return canWrite(path) || (readable.covers(path) && !hasSecretKey(path));
  }

  /** Whether everything at and below a path may be read, with nothing masked. */
  public boolean canReadUnmasked(Path path) {
    SchemaNode node = find(path);
    return canWrite(path) || (canRead(path) && node != null && !node.holdsSecret());
  }

  /** The JSON of a value at a readable path, masked if necessary. Empty text stays empty. */
  public String json(Path path, String json) {
    return json.isEmpty() || json.equals("{}") || canReadUnmasked(path) || isPlainOrder(path)
        ? json
        : '"' + MASK + '"';
  }

  /** The tree without what may not be read, and with secrets masked. */
  public Branch tree(Branch root) {
    return node(Path.ROOT, root) instanceof Branch kept ? kept : Branch.EMPTY;
  }

  /** Whether nothing in a tree would be hidden or masked. */
  public boolean canReadAllOf(Branch root) {
    return tree(root).equals(root);
  }

  /** Whether no path or value in the operations would be hidden or masked. */
  public boolean canReadAllOf(List<Operation> operations) {
    return operations.stream()
        .filter(operation -> !operation.changesOwnership())
        .allMatch(
            operation ->
                operation.node() == null
                    ? canRead(operation.path())
                    : operation.written().equals(node(operation.path(), operation.written())));
  }

  @Nullable SchemaNode find(Path path) {
    return schema == null ? null : schema.find(path);
  }

  @Nullable Schema schema() {
    return schema;
  }

  PathScope writable() {
    return writable;
  }

  private @Nullable Node node(Path path, Node node) {
    if (canReadUnmasked(path)) {
      return node;
    }
    boolean shown = canRead(path);
    if (node instanceof Leaf leaf) {
      return shown ? new Leaf(mask(path.last().name()), leaf.writer()) : null;
    }
    if (!shown
        && (!readable.liesBelow(path) || (hasSecretKey(path) && !writable.liesBelow(path)))) {
      return null;
    }
    return node instanceof Entries list ? entries(path, list) : branch(path, (Branch) node, shown);
  }

  private @Nullable Entries entries(Path path, Entries list) {
    Entries kept = list;
    for (Key key : list.byKey().keys()) {
      kept = kept.with(key, (Branch) node(path.entry(key), list.byKey().require(key)));
    }
    return kept.byKey().isEmpty() && !list.byKey().isEmpty() ? null : kept;
  }

  /** A list entry above a visible value keeps its keys. */
  private @Nullable Branch branch(Path path, Branch branch, boolean shown) {
    Branch kept = branch;
    boolean wanted = shown;
    for (Name name : branch.children().keys()) {
      Path below = path.child(name);
      if (below.isKeyLeaf()) {
        wanted |= canRead(below);
      } else {
        Node child = node(below, branch.children().require(name));
        wanted |= child != null;
        kept = kept.with(name, child);
      }
    }
    return wanted ? kept : null;
  }

  /** A key cannot be masked, since it is part of every path below it. */
  private boolean hasSecretKey(Path path) {
    SchemaNode at = schema == null ? null : schema.root();
    for (Path.Step step : path.steps()) {
      at = at == null ? null : at.child(step.name());
      if (step.name().isList() && (at == null || hasSecretKey(at))) {
        return true;
      }
    }
    return false;
  }

  /**
   * In OpenConfig a key refers to its copy under {@code config}, and only the copy is marked
   * secret.
   */
  static boolean hasSecretKey(SchemaNode list) {
    for (Name key : list.keys()) {
      SchemaNode config = list.child(key.module(), "config");
      SchemaNode copy = config == null ? null : config.child(key);
      if (list.require(key).secret() || (copy != null && copy.secret())) {
        return true;
      }
    }
    return false;
  }

  /** For a list's path, diffs and drift reports hold only the order of its keys. */
  private static boolean isPlainOrder(Path path) {
    return !path.isRoot() && path.last().name().isList();
  }

  private static Value mask(Name name) {
    if (name.kind() == Name.Kind.ANYDATA) {
      return new Value.Json('"' + MASK + '"');
    }
    Value mask = new Value.Text(MASK);
    return name.isLeafList() ? new Value.Many(List.of(mask)) : mask;
  }
}
