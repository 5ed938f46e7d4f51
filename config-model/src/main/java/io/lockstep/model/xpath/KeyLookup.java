package io.lockstep.model.xpath;

import io.lockstep.model.schema.LeafType;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.schema.ValueParser;
import io.lockstep.model.tree.Key;
import io.lockstep.model.tree.Name;
import io.lockstep.model.xpath.Expr.Operator;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Finds the entry in {@code list[key = current()/../x]} by its key, and not by trying them all. */
final class KeyLookup {
  private KeyLookup() {}

  /** The children to which the predicates still have to be applied. */
  static List<DataNode> candidates(
      Evaluator evaluator, DataNode parent, SchemaNode child, List<Expr> predicates) {
    Document document = evaluator.document();
    if (child.keys().isEmpty() || predicates.isEmpty() || !child.isConfig()) {
      return document.children(parent, child);
    }
    Map<Name, Expr> bound = new HashMap<>();
    // Use only the leading key predicates, since any other predicate may depend on positions.
    for (Expr predicate : predicates) {
      if (!binds(predicate, child, evaluator.home(), bound)) {
        break;
      }
    }
    List<String> texts = new ArrayList<>();
    for (Name name : child.keys()) {
      Expr wanted = bound.get(name);
      if (wanted instanceof Expr.Literal literal && !takesIdentities(child.require(name))) {
        texts.add(literal.text());
      } else if (wanted != null && wanted.type() == Expr.ResultType.NODES) {
        List<DataNode> nodes = evaluator.select(wanted);
        if (nodes.isEmpty()) {
          return List.of();
        } else if (nodes.size() == 1) {
          texts.add(evaluator.text(nodes.get(0)));
        }
      }
    }
    if (texts.size() < child.keys().size()) {
      return document.children(parent, child);
    }
    Key key = document.key(child, texts);
    DataNode entry = key == null ? null : document.child(parent, child, key);
    return entry == null ? List.of() : List.of(entry);
  }

  private static boolean binds(
      Expr predicate, SchemaNode list, String home, Map<Name, Expr> bound) {
    if (!(predicate instanceof Expr.Chain chain)) {
      return false;
    }
    if (chain.operators().get(0) == Operator.AND) {
      Map<Name, Expr> each = new HashMap<>();
      boolean all = chain.operands().stream().allMatch(part -> binds(part, list, home, each));
      bound.putAll(all ? each : Map.of());
      return all;
    }
    for (int side = 0; side < 2 && chain.operators().equals(List.of(Operator.EQUAL)); side++) {
      SchemaNode key = plainChild(chain.operands().get(side), list, home);
      Expr wanted = chain.operands().get(1 - side);
      if (key != null && key.isKey() && isSameForAllEntries(wanted)) {
        bound.put(key.name(), wanted);
        return true;
      }
    }
    return false;
  }

  private static @Nullable SchemaNode plainChild(Expr expr, SchemaNode list, String home) {
    if (expr instanceof Expr.Location path
        && path.start() == null
        && !path.absolute()
        && path.steps().size() == 1) {
      Step step = path.steps().get(0);
      return step.isNamedChild() && step.predicates().isEmpty() ? step.child(list, home) : null;
    }
    return null;
  }

  private static boolean isSameForAllEntries(Expr expr) {
    if (expr instanceof Expr.Location path) {
      return path.start() == null ? path.absolute() : isSameForAllEntries(path.start());
    }
    return expr instanceof Expr.Literal
        || (expr instanceof Expr.Call call && call.function() == XPathFunction.CURRENT);
  }

  /** Identities cannot be looked up: a literal names them by prefix, and a key by module. */
  private static boolean takesIdentities(SchemaNode key) {
    return ValueParser.builtIns(key.type()).stream()
        .anyMatch(LeafType.Identityref.class::isInstance);
  }
}
