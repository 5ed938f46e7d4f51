package io.lockstep.model.yang;

import static java.util.Objects.requireNonNull;

import io.lockstep.api.v1.ModelSource;
import io.lockstep.api.v1.XPathMode;
import io.lockstep.model.BadInput;
import io.lockstep.model.Budget;
import io.lockstep.model.Limits;
import io.lockstep.model.schema.Constraints;
import io.lockstep.model.schema.LeafType;
import io.lockstep.model.schema.Misfit;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Value;
import io.lockstep.model.xpath.Expressions;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.opendaylight.yangtools.yang.common.QName;
import org.opendaylight.yangtools.yang.model.api.AnydataSchemaNode;
import org.opendaylight.yangtools.yang.model.api.DataSchemaNode;
import org.opendaylight.yangtools.yang.model.api.ElementCountConstraint;
import org.opendaylight.yangtools.yang.model.api.ElementCountConstraintAware;
import org.opendaylight.yangtools.yang.model.api.ListSchemaNode;
import org.opendaylight.yangtools.yang.model.api.MandatoryAware;
import org.opendaylight.yangtools.yang.model.api.Module;
import org.opendaylight.yangtools.yang.model.api.TypedDataSchemaNode;
import org.opendaylight.yangtools.yang.model.api.meta.EffectiveStatement;
import org.opendaylight.yangtools.yang.model.api.meta.ModelStatement;
import org.opendaylight.yangtools.yang.model.api.stmt.MustEffectiveStatement;
import org.opendaylight.yangtools.yang.model.api.stmt.SchemaNodeIdentifier;
import org.opendaylight.yangtools.yang.model.api.stmt.UniqueEffectiveStatement;

/** Makes a schema from YANG files. The same files always give the same schema. */
public final class YangCompiler {
  // NACM's, OpenConfig's, and one that any module may define for itself.
  private static final Set<String> SECRET_EXTENSIONS =
      Set.of("default-deny-all", "openconfig-hashed-value", "secret");

  private final Linked linked;
  private final Warnings warnings;
  private final Set<String> implemented;
  private final Identities identities;
  private final Types types;
  private final DeclaredDefaults defaults;

  private YangCompiler(Linked linked, Warnings warnings) {
    this.linked = linked;
    this.warnings = warnings;
    implemented = new TreeSet<>(linked.sources().implemented());
    identities = new Identities(linked);
    types = new Types(linked, identities, warnings);
    defaults = new DeclaredDefaults(linked);
  }

  /** Takes seconds for a large model, so keep the result. */
  public static Schema compile(ModelSource source) throws BadInput {
    try {
      Sources sources = new Sources(source);
      ModelSize.check(sources.needed());
      Warnings warnings = new Warnings();
      Linked linked = new Linked(sources, source.getDisabledFeaturesList(), warnings);
      return new YangCompiler(linked, warnings).schema(source.getXpath());
    } catch (Budget.Spent spent) {
      throw new BadInput("the model is " + spent.reason());
    } catch (StackOverflowError e) {
      // yangtools recurses over statements, typedefs and expressions, with no bound of its own.
      throw new BadInput("the model nests too deeply, or refers to itself in a circle");
    }
  }

  private Schema schema(XPathMode xpath) throws BadInput {
    Outline outline = new Outline(linked);
    SchemaNode.Spec root;
    // A module that an implemented leafref leads into has to be implemented too.
    do {
      root = spec(outline, false, 0);
    } while (implemented.addAll(types.referredModules()));
    List<Schema.ModuleInfo> modules =
        linked.modules().stream()
            .filter(module -> implemented.contains(module.getName()))
            .map(this::describe)
            .toList();
    Schema schema =
        new Schema(new SchemaNode(root), modules, identities.ancestors(), List.of())
            .withXPath(XPathModes.choose(xpath, modules));
    warnings.addConditions(new Expressions(schema), schema.root());
    return schema.withWarnings(warnings.lines());
  }

  private Schema.ModuleInfo describe(Module module) {
    SourceFile file = requireNonNull(linked.sources().named(module.getName()));
    return new Schema.ModuleInfo(
        module.getName(),
        module.getNamespace().toString(),
        Linked.oneLine(module.getOrganization()),
        file.revision(),
        file.extension("openconfig-version").orElse(file.revision()));
  }

  private SchemaNode.Spec spec(Outline node, boolean inSecret, int depth) throws BadInput {
    if (depth > Limits.PATH_ELEMENTS) {
      throw new Budget.Spent(Limits.PATH_ELEMENTS, "elements in a path");
    }
    boolean secret = inSecret || extensions(node).anyMatch(SECRET_EXTENSIONS::contains);
    if (node.config && extensions(node).anyMatch("mount-point"::equals)) {
      warnings.add(
          node.path().toString(), "what is mounted here is unknown, and cannot be written");
    }
    List<SchemaNode.Spec> children = new ArrayList<>();
    for (Outline child : node.children) {
      if (implemented.contains(child.name.module())) {
        children.add(spec(child, secret, depth + 1));
      }
    }
    LeafType type = node.source instanceof TypedDataSchemaNode ? types.of(node) : null;
    Constraints constraints = node.config ? constraints(node) : Constraints.NONE;
    boolean takesDefault =
        node.config
            && !constraints.mandatory()
            && constraints.minElements() == 0
            && (node.parent == null || !keys(node.parent).contains(node.name));
    Value defaultValue = type != null && takesDefault ? defaultOf(node, type) : null;
    return new SchemaNode.Spec(
        node.name, node.config, secret, keys(node), type, defaultValue, constraints, children);
  }

  /** yangtools keeps an extension that it does not know only where it was declared. */
  private static Stream<String> extensions(Outline node) {
    if (node.source == null) {
      return Stream.empty();
    }
    EffectiveStatement<?, ?> statement = Outline.statement(node.source);
    return Stream.<ModelStatement<?>>concat(
            statement.effectiveSubstatements().stream(),
            Stream.ofNullable(statement.getDeclared())
                .flatMap(own -> own.declaredSubstatements().stream()))
        .map(inner -> inner.statementDefinition().getStatementName().getLocalName());
  }

  private static List<Name> keys(Outline node) throws BadInput {
    if (!(node.source instanceof ListSchemaNode list)) {
      return List.of();
    }
    if (node.config && list.getKeyDefinition().isEmpty()) {
      throw new BadInput(node.path() + ": a list of configuration needs a key");
    }
    return list.getKeyDefinition().stream()
        .map(key -> requireNonNull(node.child(node.name.module(), key.getLocalName())).name)
        .toList();
  }

  private @Nullable Value defaultOf(Outline leaf, LeafType type) {
    try {
      return defaults.of(leaf, type.verbatim());
    } catch (Misfit misfit) {
      warnings.add(leaf.path().toString(), "the default is not used: " + misfit.reason());
      return null;
    }
  }

  private Constraints constraints(Outline node) {
    DataSchemaNode source = node.source;
    Optional<ElementCountConstraint> count =
        source instanceof ElementCountConstraintAware list
            ? list.getElementCountConstraint()
            : Optional.empty();
    Constraints constraints =
        new Constraints(
            source instanceof MandatoryAware leaf && leaf.isMandatory(),
            source instanceof AnydataSchemaNode,
            count.map(ElementCountConstraint::getMinElements).orElse(0),
            count.map(ElementCountConstraint::getMaxElements).orElse(Integer.MAX_VALUE),
            source instanceof ListSchemaNode list ? uniques(node, list) : List.of(),
            source == null
                ? List.of()
                : List.copyOf(
                    linked.conditions(
                        Outline.statement(source), MustEffectiveStatement.class, false)),
            node.whens,
            node.inCase,
            node.choices.stream().filter(choice -> implemented.contains(choice.module())).toList());
    return constraints.equals(Constraints.NONE) ? Constraints.NONE : constraints;
  }

  private List<List<List<Name>>> uniques(Outline node, ListSchemaNode list) {
    List<List<List<Name>>> uniques = new ArrayList<>();
    for (UniqueEffectiveStatement unique : list.getUniqueConstraints()) {
      List<List<Name>> leaves = unique.argument().stream().map(leaf -> way(node, leaf)).toList();
      if (leaves.stream().anyMatch(List::isEmpty)) {
        warnings.add(node.path().toString(), "a unique names no single leaf, and is not checked");
      } else {
        uniques.add(leaves);
      }
    }
    return List.copyOf(uniques);
  }

  /** From a list's entry down to a leaf, without choices and cases; empty if there is none. */
  private List<Name> way(Outline list, SchemaNodeIdentifier leaf) {
    List<Name> way = new ArrayList<>();
    Outline at = list;
    List<QName> steps = leaf.getNodeIdentifiers();
    for (int i = 0; i < steps.size(); i++) {
      String local = steps.get(i).getLocalName();
      Outline child = at.child(list.name.module(), local);
      if (at.choices.stream().anyMatch(choice -> choice.name().equals(local))) {
        i++;
      } else if (child == null || child.name.isList() || !child.config) {
        return List.of();
      } else {
        at = child;
        way.add(child.name);
      }
    }
    return at.name.kind() == Name.Kind.LEAF ? List.copyOf(way) : List.of();
  }
}
