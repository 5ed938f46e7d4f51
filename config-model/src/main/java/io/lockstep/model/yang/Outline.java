package io.lockstep.model.yang;

import io.lockstep.model.schema.Choice;
import io.lockstep.model.schema.Condition;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.opendaylight.yangtools.yang.common.QName;
import org.opendaylight.yangtools.yang.common.QNameModule;
import org.opendaylight.yangtools.yang.model.api.AugmentationSchemaNode;
import org.opendaylight.yangtools.yang.model.api.AugmentationTarget;
import org.opendaylight.yangtools.yang.model.api.CaseSchemaNode;
import org.opendaylight.yangtools.yang.model.api.ChoiceSchemaNode;
import org.opendaylight.yangtools.yang.model.api.ContainerSchemaNode;
import org.opendaylight.yangtools.yang.model.api.DataNodeContainer;
import org.opendaylight.yangtools.yang.model.api.DataSchemaNode;
import org.opendaylight.yangtools.yang.model.api.DocumentedNode;
import org.opendaylight.yangtools.yang.model.api.EffectiveStatementEquivalent;
import org.opendaylight.yangtools.yang.model.api.LeafListSchemaNode;
import org.opendaylight.yangtools.yang.model.api.LeafSchemaNode;
import org.opendaylight.yangtools.yang.model.api.ListSchemaNode;
import org.opendaylight.yangtools.yang.model.api.Module;
import org.opendaylight.yangtools.yang.model.api.UsesNode;
import org.opendaylight.yangtools.yang.model.api.meta.EffectiveStatement;
import org.opendaylight.yangtools.yang.model.api.stmt.WhenEffectiveStatement;

/**
 * The data nodes of all linked modules as a plain tree, with choices, augments and groupings
 * flattened out. Leafrefs are resolved on it, before the schema is made from it.
 */
final class Outline {
  final @Nullable Outline parent;
  final @Nullable DataSchemaNode source;
  final Name name;
  final boolean config;
  final List<Condition> whens;
  final Choice.@Nullable Case inCase;
  final List<Outline> children = new ArrayList<>(0);
  final List<Choice> choices = new ArrayList<>(0);
  private final Map<String, List<Outline>> byLocalName = new HashMap<>();
  private final Linked linked;

  /** The root. */
  Outline(Linked linked) {
    this.linked = linked;
    parent = null;
    source = null;
    name = SchemaNode.ROOT_NAME;
    config = true;
    whens = List.of();
    inCase = null;
    linked.modules().forEach(module -> addChildren(module, null, List.of(), true));
  }

  private Outline(
      Outline parent,
      DataSchemaNode source,
      Choice.@Nullable Case inCase,
      List<Condition> whens,
      boolean config) {
    this.linked = parent.linked;
    this.parent = parent;
    this.source = source;
    this.inCase = inCase;
    this.whens = whens;
    this.config = config;
    QName qname = source.getQName();
    name = new Name(linked.moduleOf(qname), qname.getLocalName().intern(), kind(source));
    if (source instanceof DataNodeContainer container) {
      addChildren(container, null, List.of(), config);
    }
  }

  /** The child of that name, or else the only one of that local name. */
  @Nullable Outline child(String module, String local) {
    List<Outline> named = byLocalName.getOrDefault(local, List.of());
    return named.stream()
        .filter(child -> child.name.module().equals(module))
        .findFirst()
        .orElse(named.size() == 1 ? named.get(0) : null);
  }

  Path path() {
    return parent == null ? Path.ROOT : parent.path().child(name);
  }

  private void addChildren(
      DataNodeContainer container,
      Choice.@Nullable Case within,
      List<Condition> inherited,
      boolean inConfig) {
    Map<QName, List<Condition>> brought = broughtWhens((DocumentedNode) container);
    for (DataSchemaNode child : container.getChildNodes()) {
      List<Condition> all = whens(child, inherited, brought);
      boolean isConfig = inConfig && child.effectiveConfig().orElse(true);
      if (child instanceof ChoiceSchemaNode choice) {
        addChoice(choice, within, all, isConfig);
      } else {
        Outline node = new Outline(this, child, within, all, isConfig);
        children.add(node);
        byLocalName.computeIfAbsent(node.name.local(), local -> new ArrayList<>(1)).add(node);
      }
    }
  }

  private void addChoice(
      ChoiceSchemaNode declared,
      Choice.@Nullable Case within,
      List<Condition> guards,
      boolean isConfig) {
    Choice choice =
        new Choice(
            linked.moduleOf(declared.getQName()),
            declared.getQName().getLocalName(),
            declared.isMandatory() && isConfig,
            declared
                .getDefaultCase()
                .map(c -> linked.moduleOf(c.getQName()) + ":" + c.getQName().getLocalName())
                .orElse(""),
            within,
            guards);
    choices.add(choice);
    Map<QName, List<Condition>> brought = broughtWhens(declared);
    for (CaseSchemaNode each : declared.getCases()) {
      QName id = each.getQName();
      Choice.Case inner = new Choice.Case(choice, linked.moduleOf(id), id.getLocalName());
      addChildren(each, inner, whens(each, guards, brought), isConfig);
    }
  }

  private List<Condition> whens(
      DataSchemaNode node, List<Condition> inherited, Map<QName, List<Condition>> brought) {
    boolean onParent = node instanceof ChoiceSchemaNode || node instanceof CaseSchemaNode;
    List<Condition> all = new ArrayList<>(inherited);
    all.addAll(brought.getOrDefault(node.getQName(), List.of()));
    all.addAll(linked.conditions(statement(node), WhenEffectiveStatement.class, onParent));
    return all.stream().distinct().toList();
  }

  /** yangtools leaves the {@code when} of an augment or a uses there, and not on what it brings. */
  private Map<QName, List<Condition>> broughtWhens(DocumentedNode owner) {
    Map<QName, List<Condition>> brought = new HashMap<>();
    if (owner instanceof DataNodeContainer container) {
      QNameModule home =
          owner instanceof Module module
              ? module.getQNameModule()
              : ((DataSchemaNode) owner).getQName().getModule();
      addUses(container, home, brought);
    }
    if (owner instanceof AugmentationTarget target) {
      for (AugmentationSchemaNode augment : target.getAvailableAugmentations()) {
        Set<QNameModule> homes = new LinkedHashSet<>();
        augment.getChildNodes().forEach(child -> homes.add(child.getQName().getModule()));
        for (QNameModule home : homes) {
          addWhens(augment.asEffectiveStatement(), augment, home, brought);
          addUses(augment, home, brought);
        }
      }
    }
    return brought;
  }

  private void addUses(
      DataNodeContainer container, QNameModule home, Map<QName, List<Condition>> brought) {
    for (UsesNode uses : container.getUses()) {
      addWhens(uses.asEffectiveStatement(), uses.getSourceGrouping(), home, brought);
      addUses(uses.getSourceGrouping(), home, brought);
    }
  }

  private void addWhens(
      EffectiveStatement<?, ?> bringer,
      DataNodeContainer nodes,
      QNameModule home,
      Map<QName, List<Condition>> brought) {
    for (Condition when : linked.conditions(bringer, WhenEffectiveStatement.class, true)) {
      for (DataSchemaNode node : nodes.getChildNodes()) {
        brought.computeIfAbsent(node.getQName().bindTo(home), n -> new ArrayList<>()).add(when);
      }
    }
  }

  static EffectiveStatement<?, ?> statement(DataSchemaNode node) {
    return ((EffectiveStatementEquivalent<?>) node).asEffectiveStatement();
  }

  private static Name.Kind kind(DataSchemaNode node) {
    if (node instanceof ContainerSchemaNode container) {
      return container.isPresenceContainer() ? Name.Kind.PRESENCE : Name.Kind.CONTAINER;
    } else if (node instanceof ListSchemaNode list) {
      return list.isUserOrdered() ? Name.Kind.ORDERED_LIST : Name.Kind.LIST;
    } else if (node instanceof LeafListSchemaNode list) {
      return list.isUserOrdered() ? Name.Kind.ORDERED_LEAF_LIST : Name.Kind.LEAF_LIST;
    }
    return node instanceof LeafSchemaNode ? Name.Kind.LEAF : Name.Kind.ANYDATA;
  }
}
