package io.lockstep.model.schema;

import static java.util.Objects.requireNonNull;

import io.lockstep.api.v1.XPathMode;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Value;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A compiled model: its data nodes, configuration and state alike. Immutable. */
public final class Schema {
  /**
   * An implemented module.
   *
   * @param revision the latest, or empty
   * @param version its OpenConfig version, or else its revision
   */
  public record ModuleInfo(
      String name, String namespace, String organization, String revision, String version) {}

  private final SchemaNode root;
  private final List<ModuleInfo> modules;
  private final Map<Value.Identity, Set<Value.Identity>> ancestors;
  private final List<String> warnings;
  private final XPathMode xpath;
  private final @Nullable Schema canonical;
  private final Map<Class<?>, Object> derived = new ConcurrentHashMap<>();

  /**
   * @param ancestors for each identity, all that it is derived from
   */
  public Schema(
      SchemaNode root,
      List<ModuleInfo> modules,
      Map<Value.Identity, Set<Value.Identity>> ancestors,
      List<String> warnings) {
    this(root, modules, ancestors, warnings, XPathMode.XPATH_MODE_STANDARD, null);
  }

  private Schema(
      SchemaNode root,
      List<ModuleInfo> modules,
      Map<Value.Identity, Set<Value.Identity>> ancestors,
      List<String> warnings,
      XPathMode xpath,
      @Nullable Schema canonical) {
    this.xpath = xpath;
    this.canonical = canonical;
    this.root = root;
    this.modules = List.copyOf(modules);
    this.ancestors = Map.copyOf(ancestors);
    this.warnings = List.copyOf(warnings);
  }

  public SchemaNode root() {
    return root;
  }

  /** The node that a path names, whatever its keys; null if the path is of another model. */
  public @Nullable SchemaNode find(Path path) {
    SchemaNode at = root;
    for (Path.Step step : path.steps()) {
      at = at.child(step.name());
      if (at == null) {
        return null;
      }
    }
    return at;
  }

  /** Like {@link #find}, for a path that was resolved against this model. */
  public SchemaNode require(Path path) {
    return requireNonNull(find(path), path::toString);
  }

  /** The implemented modules, sorted by name. */
  public List<ModuleInfo> modules() {
    return modules;
  }

  /** The constructs that validation cannot check, one line each. */
  public List<String> warnings() {
    return warnings;
  }

  /** A cache for objects that depend only on this schema. Each is made on first use. */
  public <T> T derived(Class<T> kind, Function<Schema, T> maker) {
    return kind.cast(derived.computeIfAbsent(kind, k -> maker.apply(this)));
  }

  /**
   * The same model without {@link CanonicalForm}s: every string is kept as written, as the log's
   * first format has it. This very schema if it has no such type.
   */
  public Schema verbatim() {
    return root.holdsCanonicalForm()
        ? derived(
            Schema.class,
            model ->
                new Schema(
                    new SchemaNode(root.verbatim()), modules, ancestors, warnings, xpath, this))
        : this;
  }

  /** The schema of which this is the {@link #verbatim} form, or else this schema. */
  public Schema canonical() {
    return canonical == null ? this : canonical;
  }

  /** This model with one more node, which takes any JSON. The name's kind must be ANYDATA. */
  public Schema withAnydata(SchemaNode parent, Name name) {
    SchemaNode.Spec added =
        new SchemaNode.Spec(name, true, false, List.of(), null, null, Constraints.NONE, List.of());
    return new Schema(
        new SchemaNode(root.withChild(parent, added)),
        modules,
        ancestors,
        warnings,
        xpath,
        canonical);
  }

  public Schema withWarnings(List<String> all) {
    return new Schema(root, modules, ancestors, all, xpath, canonical);
  }

  /** How the model's {@code must} and {@code when} are read. */
  public XPathMode xpath() {
    return xpath;
  }

  public Schema withXPath(XPathMode mode) {
    return new Schema(root, modules, ancestors, warnings, mode, canonical);
  }

  Map<Value.Identity, Set<Value.Identity>> ancestors() {
    return ancestors;
  }

  public boolean isDerived(Value.Identity identity, Value.Identity base) {
    return ancestors.getOrDefault(identity, Set.of()).contains(base);
  }
}
