package io.lockstep.model.xpath;

import static java.util.Objects.requireNonNull;

import io.lockstep.model.schema.InstancePath;
import io.lockstep.model.schema.LeafType;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.schema.TypeMismatch;
import io.lockstep.model.tree.Key;
import io.lockstep.model.tree.Value;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Follows leafrefs and instance-identifiers through one document. */
final class ReferenceResolver {
  private record Way(DataNode from, List<Step> down, String home) {}

  private final Document document;
  // Thousands of leaves may refer to one list, which is then read once.
  private final Map<Way, Set<String>> valuesAlong = new HashMap<>();

  ReferenceResolver(Document document) {
    this.document = document;
  }

  boolean resolves(DataNode leaf, LeafType type) {
    String text = requireNonNull(leaf.value()).text();
    if (!(type instanceof LeafType.Reference reference)) {
      return !instances(text).isEmpty();
    }
    Expr.Location path = (Expr.Location) document.expressions().of(reference.path());
    List<Step> steps = path.steps();
    int plain = steps.size();
    while (plain > 0
        && steps.get(plain - 1).isNamedChild()
        && steps.get(plain - 1).predicates().isEmpty()) {
      plain--;
    }
    Evaluator evaluator = evaluator(leaf, reference);
    Expr head = new Expr.Location(path.start(), path.absolute(), steps.subList(0, plain));
    for (DataNode from : evaluator.select(head)) {
      Way way = new Way(from, steps.subList(plain, steps.size()), evaluator.home());
      if (isWhereExpected(way, text) || values(way, evaluator).contains(text)) {
        return true;
      }
    }
    return !document.expressions().isLiteral()
        && SrOsBuiltIns.provides(leaf.schema(), reference, text);
  }

  /** The nodes that a leaf refers to, as {@code deref()} returns them. */
  List<DataNode> targets(DataNode leaf) {
    Value value = leaf.value();
    if (value == null || !leaf.schema().hasType()) {
      return List.of();
    }
    for (LeafType type : leaf.schema().type().members()) {
      List<DataNode> found = List.of();
      if (type instanceof LeafType.InstanceIdentifier) {
        found = instances(value.text());
      } else if (type instanceof LeafType.Reference reference) {
        Evaluator evaluator = evaluator(leaf, reference);
        found =
            evaluator.select(narrowed(reference)).stream()
                .filter(target -> evaluator.text(target).equals(value.text()))
                .toList();
      }
      if (!found.isEmpty()) {
        return found;
      }
    }
    return List.of();
  }

  /** Turns {@code list/key} into {@code list[key = current()]/key}, which is looked up. */
  private Expr narrowed(LeafType.Reference reference) {
    Expr.Location path = (Expr.Location) document.expressions().of(reference.path());
    List<Step> steps = new ArrayList<>(path.steps());
    if (steps.size() > 1) {
      Step holder = steps.get(steps.size() - 2);
      Expr last = new Expr.Location(null, false, List.of(steps.get(steps.size() - 1)));
      Expr current = new Expr.Call(XPathFunction.CURRENT, List.of());
      List<Expr> predicates = new ArrayList<>(holder.predicates());
      predicates.add(new Expr.Chain(List.of(Expr.Operator.EQUAL), List.of(last, current)));
      steps.set(steps.size() - 2, holder.withPredicates(predicates));
    }
    return new Expr.Location(path.start(), path.absolute(), steps);
  }

  private Evaluator evaluator(DataNode leaf, LeafType.Reference reference) {
    return new Evaluator(document, reference.path(), leaf, leaf.schema().name().module());
  }

  /** Most leafrefs lead to a list's key or its copy, so the entry of that key is tried first. */
  private boolean isWhereExpected(Way way, String text) {
    DataNode at = way.from;
    for (Step step : way.down) {
      SchemaNode child = step.child(at.schema(), way.home);
      if (child == null || child.name().isLeafList() || child.keys().size() > 1) {
        return false;
      }
      Key key = child.keys().isEmpty() ? Key.NONE : document.key(child, List.of(text));
      at = key == null ? null : document.child(at, child, key);
      if (at == null) {
        return false;
      }
    }
    return at.value() != null && at.value().text().equals(text);
  }

  private Set<String> values(Way way, Evaluator evaluator) {
    Set<String> values = valuesAlong.get(way);
    if (values == null) {
      values = new HashSet<>();
      Expr down = new Expr.Location(null, false, way.down);
      for (DataNode node : evaluator.nodes(down, new Evaluator.Focus(way.from, 1, 1))) {
        values.add(evaluator.text(node));
      }
      valuesAlong.put(way, values);
    }
    return values;
  }

  private List<DataNode> instances(String text) {
    document.spend(text.length());
    InstancePath path;
    try {
      path = InstancePath.parse(text);
    } catch (TypeMismatch ofAnotherMember) {
      return List.of();
    }
    DataNode at = document.root();
    if (!path.fits(at.schema())) {
      return List.of();
    }
    for (InstancePath.Element element : path.elements()) {
      SchemaNode child = at.schema().child(element.module(), element.local());
      at = child == null ? null : instance(at, child, element);
      if (at == null) {
        return List.of();
      }
    }
    return List.of(at);
  }

  private @Nullable DataNode instance(
      DataNode parent, SchemaNode child, InstancePath.Element element) {
    if (!child.isConfig()) {
      return null;
    }
    List<String> texts =
        InstancePath.keyNames(child).stream()
            .map(name -> requireNonNull(element.keys().get(name)))
            .toList();
    if (child.name().isLeafList()) {
      String wanted = document.parser().spelling(child, texts.get(0));
      return document.children(parent, child).stream()
          .filter(member -> requireNonNull(member.value()).text().equals(wanted))
          .findFirst()
          .orElse(null);
    }
    Key key = document.key(child, texts);
    return key == null ? null : document.child(parent, child, key);
  }
}
