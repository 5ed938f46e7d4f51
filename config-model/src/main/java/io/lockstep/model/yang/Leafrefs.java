package io.lockstep.model.yang;

import io.lockstep.model.schema.Condition;
import java.util.Map;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.opendaylight.yangtools.yang.common.QName;
import org.opendaylight.yangtools.yang.model.api.Module;
import org.opendaylight.yangtools.yang.model.api.PathExpression;
import org.opendaylight.yangtools.yang.model.api.TypedDataSchemaNode;
import org.opendaylight.yangtools.yang.model.api.type.LeafrefTypeDefinition;
import org.opendaylight.yangtools.yang.xpath.api.QNameReferent;
import org.opendaylight.yangtools.yang.xpath.api.YangBinaryExpr;
import org.opendaylight.yangtools.yang.xpath.api.YangExpr;
import org.opendaylight.yangtools.yang.xpath.api.YangLocationPath;
import org.opendaylight.yangtools.yang.xpath.api.YangPathExpr;
import org.opendaylight.yangtools.yang.xpath.api.YangQNameExpr;

/** Follows the path of a leafref through the outline, and spells it for the XPath evaluator. */
final class Leafrefs {
  private final Linked linked;
  private final Map<String, String> modulesAsPrefixes;

  Leafrefs(Linked linked) {
    this.linked = linked;
    modulesAsPrefixes =
        linked.modules().stream()
            .collect(Collectors.toUnmodifiableMap(Module::getName, Module::getName));
  }

  /** The leaf or leaf-list that a path leads to, or null. */
  @Nullable Outline target(Outline leaf, PathExpression path) {
    Outline found = follow(leaf, path);
    return found != null && found.source instanceof TypedDataSchemaNode ? found : null;
  }

  /** With modules' names for prefixes, since yangtools does not say where a path was written. */
  Condition condition(Outline leaf, PathExpression path) {
    String module = leaf.name.module();
    String text =
        path.getSteps() instanceof PathExpression.DerefSteps deref
            ? "deref(%s)/%s"
                .formatted(
                    spell(deref.getDerefArgument(), module), spell(deref.getRelativePath(), module))
            : spell(((PathExpression.LocationPathSteps) path.getSteps()).getLocationPath(), module);
    return new Condition(text, modulesAsPrefixes, false, "");
  }

  private @Nullable Outline follow(Outline leaf, PathExpression path) {
    if (path.getSteps() instanceof PathExpression.DerefSteps deref) {
      Outline via = walk(leaf, leaf, deref.getDerefArgument());
      return via != null
              && via.source instanceof TypedDataSchemaNode typed
              && typed.getType() instanceof LeafrefTypeDefinition reference
          ? walk(leaf, follow(via, reference.getPathStatement()), deref.getRelativePath())
          : null;
    }
    return walk(leaf, leaf, ((PathExpression.LocationPathSteps) path.getSteps()).getLocationPath());
  }

  private @Nullable Outline walk(Outline leaf, @Nullable Outline from, YangLocationPath path) {
    Outline at = from;
    while (path.isAbsolute() && at != null && at.parent != null) {
      at = at.parent;
    }
    for (YangLocationPath.Step step : path.getSteps()) {
      if (at == null) {
        return null;
      }
      at =
          step instanceof YangLocationPath.QNameStep named
              ? child(at, named, leaf.name.module())
              : at.parent;
    }
    return at;
  }

  /** As the evaluator will find it: only a name without a prefix may be of another module. */
  private @Nullable Outline child(Outline parent, QNameReferent name, String home) {
    String module = moduleOf(name, home);
    Outline child = parent.child(module, name.getLocalName());
    return child == null || module.equals(home) || module.equals(child.name.module())
        ? child
        : null;
  }

  private String spell(YangExpr expr, String module) {
    if (expr instanceof YangLocationPath path) {
      StringJoiner text = new StringJoiner("/", path.isAbsolute() ? "/" : "", "");
      for (YangLocationPath.Step step : path.getSteps()) {
        text.add(
            (step instanceof YangLocationPath.QNameStep named ? name(named, module) : "..")
                + step.getPredicates().stream()
                    .map(predicate -> "[" + spell(predicate, module) + "]")
                    .collect(Collectors.joining()));
      }
      return text.toString();
    } else if (expr instanceof YangBinaryExpr equals) {
      return spell(equals.getLeftExpr(), module) + " = " + spell(equals.getRightExpr(), module);
    } else if (expr instanceof YangQNameExpr key) {
      return name(key, module);
    } else if (expr instanceof YangPathExpr fromCurrent) {
      return "current()/" + spell(fromCurrent.getLocationPath().orElseThrow(), module);
    }
    return "current()";
  }

  private String name(QNameReferent name, String module) {
    String its = moduleOf(name, module);
    return (its.equals(module) ? "" : its + ":") + name.getLocalName();
  }

  private String moduleOf(QNameReferent name, String otherwise) {
    return name.getQName() instanceof QName qualified ? linked.moduleOf(qualified) : otherwise;
  }
}
