package io.lockstep.model.yang;

import io.lockstep.model.Budget;
import io.lockstep.model.Limits;
import io.lockstep.model.schema.Choice;
import io.lockstep.model.schema.Condition;
import io.lockstep.model.schema.Constraints;
import io.lockstep.model.schema.LeafType;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.schema.TypeMismatch;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Value;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Makes the schema's nodes from the {@link LinkedNode}s, with choices and cases flattened out. */
final class SchemaBuilder {
  // The YANG extensions that mark a node as secret: NACM's, OpenConfig's, and any named "secret".
  private static final Set<String> SECRET_EXTENSIONS =
      Set.of("default-deny-all", "openconfig-hashed-value", "secret");

  /** What a node inherits from its ancestors. The case and the whens end at the next data node. */
  private record Context(
      int depth,
      boolean config,
      boolean secret,
      List<String> keys,
      Choice.@Nullable Case inCase,
      List<Condition> whens) {}

  /** The children and choices of one data node, collected through all its cases. */
  private static final class Content {
    final List<SchemaNode.Spec> children = new ArrayList<>(0);
    final List<Choice> choices = new ArrayList<>(0);
    final Map<String, LinkedNode> byName = new HashMap<>();
  }

  private final Set<String> implemented;
  private final LeafTypeResolver types;
  private final DefaultValueParser defaults;
  private final ConditionCompiler conditions;
  private final CompileErrors errors;
  private final CompileWarnings warnings;
  private final Map<Name, Name> names = new HashMap<>();

  SchemaBuilder(
      Set<String> implemented,
      LeafTypeResolver types,
      DefaultValueParser defaults,
      ConditionCompiler conditions,
      CompileErrors errors,
      CompileWarnings warnings) {
    this.implemented = new TreeSet<>(implemented);
    this.types = types;
    this.defaults = defaults;
    this.errors = errors;
    this.warnings = warnings;
    this.conditions = conditions;
  }

  /** The implemented modules. {@link #root} adds the modules that leafrefs lead into. */
  Set<String> implemented() {
    return implemented;
  }

  SchemaNode.Spec root(LinkedNode root) {
    SchemaNode.Spec spec;
    // A module that an implemented leafref leads into has to be implemented too.
    do {
      spec = spec(root, new Context(0, true, false, List.of(), null, List.of()));
    } while (implemented.addAll(types.referredModules()));
    return spec;
  }

  private SchemaNode.Spec spec(LinkedNode node, Context context) {
    if (context.depth > Limits.PATH_ELEMENTS) {
      throw new Budget.Spent(Limits.PATH_ELEMENTS, "elements in a path");
    }
    boolean config = context.config;
    boolean secret = context.secret;
    for (Statement each : node.properties) {
      secret |= each.isExtension() && SECRET_EXTENSIONS.contains(Statement.localPart(each.keyword));
      if (config && each.isExtension("mount-point")) {
        warnings.add(
            node.path().toString(), "what is mounted here is unknown, and cannot be written");
      }
    }
    List<Name> keys = keys(node, config);
    Content content = new Content();
    List<String> keyNames = keys.stream().map(Name::local).toList();
    add(node, new Context(context.depth + 1, config, secret, keyNames, null, List.of()), content);
    LeafType type = node.hasType() ? types.of(node) : null;
    Constraints constraints = config ? constraints(node, context, content) : Constraints.NONE;
    boolean takesDefault =
        config
            && !constraints.mandatory()
            && constraints.minElements() == 0
            && !context.keys.contains(node.local);
    Value defaultValue = type != null && takesDefault ? defaultOf(node, type) : null;
    return new SchemaNode.Spec(
        name(node), config, secret, keys, type, defaultValue, constraints, content.children);
  }

  private void add(LinkedNode parent, Context above, Content content) {
    for (LinkedNode child : parent.children()) {
      // Skipping an unimplemented module's choice is safe: it holds no implemented module's nodes.
      if (!child.removed && !child.isOperation() && implemented.contains(child.module)) {
        try {
          addChild(child, above, content);
        } catch (StatementError error) {
          errors.add(child.module, error);
        }
      }
    }
  }

  private void addChild(LinkedNode node, Context above, Content content) {
    Statement declared = node.property("config");
    boolean config = above.config && (declared == null || declared.asBoolean());
    List<Condition> whens = config ? conditions.whens(node, above.whens) : List.of();
    Choice.Case inCase = above.inCase;
    if (node.is("case") && inCase != null) {
      inCase = new Choice.Case(inCase.choice(), node.module, node.local);
    } else if (node.is("choice")) {
      Choice choice = choice(node, config, inCase, whens);
      content.choices.add(choice);
      // The case's name is left empty here, and set for each case.
      inCase = new Choice.Case(choice, "", "");
    }
    Context context = new Context(above.depth, config, above.secret, above.keys, inCase, whens);
    if (node.isChoiceOrCase()) {
      add(node, context, content);
      return;
    }
    LinkedNode first = content.byName.putIfAbsent(node.module + ":" + node.local, node);
    if (first == null) {
      content.children.add(spec(node, context));
    } else if (node.repeats(first)) {
      warnings.add(
          node.source().place(), "its grouping is used twice in one place, and counts once");
    } else {
      throw new StatementError(node.source(), node.path() + " is defined twice");
    }
  }

  private Choice choice(
      LinkedNode node, boolean config, Choice.@Nullable Case within, List<Condition> whens) {
    Statement named = node.property("default");
    LinkedNode fallback =
        named == null ? null : node.schemaChild(node.module, Statement.localPart(named.argument));
    if (named != null && fallback == null) {
      warnings.add(named.place(), "the default is not used: the choice has no such case");
    }
    return new Choice(
        node.module,
        node.local,
        config && isMandatory(node),
        fallback == null || fallback.removed ? "" : fallback.module + ":" + fallback.local,
        within,
        whens);
  }

  private Name name(LinkedNode node) {
    return names.computeIfAbsent(
        node.name(), name -> new Name(name.module(), name.local().intern(), name.kind()));
  }

  private List<Name> keys(LinkedNode node, boolean config) {
    if (!node.is("list")) {
      return List.of();
    }
    List<Name> keys = new ArrayList<>();
    for (String local : node.keys()) {
      LinkedNode key = node.schemaChild(node.module, local);
      if (key == null || !key.is("leaf")) {
        throw new StatementError(
            node.source(), "the key " + local + " is no leaf of the list " + node.local);
      } else if (key.removed) {
        key.removed = false;
        warnings.add(key.path().toString(), "a key cannot be taken out of its list, and stays");
      }
      if (!keys.contains(key.name())) {
        keys.add(name(key));
      }
    }
    if (config && keys.isEmpty()) {
      throw new StatementError(
          node.source(), node.path() + ": a list of configuration needs a key");
    }
    return keys;
  }

  private @Nullable Value defaultOf(LinkedNode leaf, LeafType type) {
    try {
      return defaults.of(leaf, type);
    } catch (TypeMismatch mismatch) {
      warnings.add(leaf.path().toString(), "the default is not used: " + mismatch.reason());
      return null;
    }
  }

  private Constraints constraints(LinkedNode node, Context context, Content content) {
    boolean many = node.is("list") || node.is("leaf-list");
    Statement least = many ? node.property("min-elements") : null;
    Statement most = many ? node.property("max-elements") : null;
    Constraints constraints =
        new Constraints(
            !many && !node.is("container") && isMandatory(node),
            node.is("anydata"),
            least == null ? 0 : count(least),
            most == null || most.argument.equals("unbounded") ? Integer.MAX_VALUE : count(most),
            node.is("list") ? uniques(node) : List.of(),
            conditions.musts(node),
            context.whens,
            context.inCase,
            List.copyOf(content.choices));
    return constraints.equals(Constraints.NONE) ? Constraints.NONE : constraints;
  }

  private static boolean isMandatory(LinkedNode node) {
    Statement mandatory = node.property("mandatory");
    return mandatory != null && mandatory.asBoolean();
  }

  private static int count(Statement elements) {
    return (int) Math.min(Integer.MAX_VALUE, elements.asNumber(0, Long.MAX_VALUE));
  }

  private List<List<List<Name>>> uniques(LinkedNode list) {
    List<List<List<Name>>> uniques = new ArrayList<>();
    for (Statement unique : list.properties("unique")) {
      List<List<Name>> leaves =
          LinkedNode.words(unique).stream().distinct().map(leaf -> pathToLeaf(list, leaf)).toList();
      if (leaves.isEmpty() || leaves.stream().anyMatch(List::isEmpty)) {
        warnings.add(list.path().toString(), "a unique names no single leaf, and is not checked");
      } else {
        uniques.add(leaves);
      }
    }
    return List.copyOf(uniques);
  }

  /**
   * The names from a list's entry down to a leaf, without choices and cases; empty if there is no
   * such leaf.
   */
  private List<Name> pathToLeaf(LinkedNode list, String path) {
    List<Name> way = new ArrayList<>();
    LinkedNode at = list;
    for (String step : path.split("/", -1)) {
      String local = Statement.localPart(step);
      LinkedNode child = at.schemaChild(list.module, local);
      at = child != null ? child : at.dataChild(list.module, local);
      if (at == null
          || at.removed
          || at.is("list")
          || !at.isConfig()
          || !implemented.contains(at.module)) {
        return List.of();
      } else if (!at.isChoiceOrCase()) {
        way.add(name(at));
      }
    }
    return at.is("leaf") ? List.copyOf(way) : List.of();
  }
}
