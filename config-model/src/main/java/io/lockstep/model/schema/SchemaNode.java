package io.lockstep.model.schema;

import static java.util.Objects.requireNonNull;

import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Value;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A data node of a model, or its root. Choices and cases are no nodes: their members are children
 * of the node above. Immutable, and equal only to itself.
 */
public final class SchemaNode {
  public static final Name ROOT_NAME = new Name("", "", Name.Kind.CONTAINER);

  /**
   * The description from which a node and its descendants are built.
   *
   * @param defaultValue with strings as the model writes them
   */
  public record Spec(
      Name name,
      boolean config,
      boolean secret,
      List<Name> keys,
      @Nullable LeafType type,
      @Nullable Value defaultValue,
      Constraints constraints,
      List<Spec> children) {}

  private final @Nullable SchemaNode parent;
  private final int depth;
  private final Name name;
  private final boolean config;
  private final boolean secret;
  private final boolean holdsSecret;
  private final boolean holdsCanonicalForm;
  private final List<Name> keys;
  private final @Nullable LeafType type;
  private final @Nullable Value defaultAsWritten;
  private final @Nullable Value defaultValue;
  private final Constraints constraints;
  private final List<SchemaNode> children;
  private final Map<String, List<SchemaNode>> byLocalName;

  public SchemaNode(Spec root) {
    this(root, null);
  }

  private SchemaNode(Spec spec, @Nullable SchemaNode parent) {
    this.parent = parent;
    depth = parent == null ? 0 : parent.depth + 1;
    name = spec.name;
    config = spec.config;
    secret = spec.secret;
    keys = List.copyOf(spec.keys);
    type = spec.type;
    defaultAsWritten = spec.defaultValue;
    constraints = spec.constraints;
    children =
        spec.children.isEmpty()
            ? List.of()
            : spec.children.stream()
                .sorted(Comparator.comparing(Spec::name))
                .map(child -> new SchemaNode(child, this))
                .toList();
    byLocalName =
        children.isEmpty()
            ? Map.of()
            : Map.copyOf(
                children.stream()
                    .collect(
                        Collectors.groupingBy(
                            child -> child.name.local(), Collectors.toUnmodifiableList())));
    holdsSecret = secret || children.stream().anyMatch(SchemaNode::holdsSecret);
    holdsCanonicalForm =
        type == null
            ? children.stream().anyMatch(SchemaNode::holdsCanonicalForm)
            : type.hasCanonicalForm();
    defaultValue = defaultAsWritten == null ? null : ValueParser.respell(this, defaultAsWritten);
  }

  /** This node's spec, with types that keep every string as written. */
  Spec verbatim() {
    return new Spec(
        name,
        config,
        secret,
        keys,
        type == null ? null : type.verbatim(),
        defaultAsWritten,
        constraints,
        children.stream().map(SchemaNode::verbatim).toList());
  }

  /** This node's spec, with one more child under a node at or below it. */
  Spec withChild(SchemaNode under, Spec added) {
    List<Spec> specs = new ArrayList<>();
    children.forEach(child -> specs.add(child.withChild(under, added)));
    if (equals(under)) {
      specs.add(added);
    }
    return new Spec(name, config, secret, keys, type, defaultAsWritten, constraints, specs);
  }

  public Name name() {
    return name;
  }

  public @Nullable SchemaNode parent() {
    return parent;
  }

  /** The number of steps in a path to it. */
  public int depth() {
    return depth;
  }

  /** False for state, which can be read from a device and never written. */
  public boolean isConfig() {
    return config;
  }

  /** Whether the model marks it, or a node above it, as secret. */
  public boolean secret() {
    return secret;
  }

  /** Whether it or anything below it is secret. */
  public boolean holdsSecret() {
    return holdsSecret;
  }

  /** Whether its type, or that of a leaf below it, has a {@link CanonicalForm}. */
  public boolean holdsCanonicalForm() {
    return holdsCanonicalForm;
  }

  /** A list's key leaves, in the model's order. A list of state may have none. */
  public List<Name> keys() {
    return keys;
  }

  public boolean isKey() {
    return parent != null && parent.keys.contains(name);
  }

  /** The type of a leaf or leaf-list. */
  public LeafType type() {
    return requireNonNull(type, "no leaf");
  }

  public boolean hasType() {
    return type != null;
  }

  @Nullable Value defaultAsWritten() {
    return defaultAsWritten;
  }

  /** The declared default, whether or not it is in use; {@link Value.Many} for a leaf-list. */
  public @Nullable Value defaultValue() {
    return defaultValue;
  }

  public Constraints constraints() {
    return constraints;
  }

  /** The children in the order of their names, as in a tree. */
  public List<SchemaNode> children() {
    return children;
  }

  /** The children of this local name: several if several modules add it. */
  public List<SchemaNode> children(String local) {
    return byLocalName.getOrDefault(local, List.of());
  }

  public @Nullable SchemaNode child(String module, String local) {
    for (SchemaNode child : children(local)) {
      if (child.name.module().equals(module)) {
        return child;
      }
    }
    return null;
  }

  /** The child of a name; null if there is none, or if it is another kind of node. */
  public @Nullable SchemaNode child(Name wanted) {
    SchemaNode child = child(wanted.module(), wanted.local());
    return child != null && child.name.kind() == wanted.kind() ? child : null;
  }

  public SchemaNode require(Name wanted) {
    return requireNonNull(child(wanted), wanted::toString);
  }

  /** The node's path, without keys. */
  public Path path() {
    return parent == null ? Path.ROOT : parent.path().child(name);
  }

  @Override
  public String toString() {
    return path().toString();
  }
}
