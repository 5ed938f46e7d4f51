package io.lockstep.model.xpath;

import static java.util.Objects.requireNonNull;

import io.lockstep.model.schema.Condition;
import io.lockstep.model.schema.LeafType;
import io.lockstep.model.schema.Misfit;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.schema.SchemaNode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;

/** Every expression that concerns a model's configuration, parsed once. Immutable. */
public final class Expressions {
  private final Schema schema;
  private final IdentityHashMap<Condition, Expr> parsed = new IdentityHashMap<>();

  public Expressions(Schema schema) {
    this.schema = schema;
    add(schema.root(), new IdentityHashMap<>());
  }

  /** Says why an expression cannot be evaluated, if so. A schema holds no such expression. */
  public static void checkSyntax(String text, Map<String, String> prefixes) throws Misfit {
    XPathParser.parse(text, prefixes);
  }

  public Schema schema() {
    return schema;
  }

  Expr of(Condition condition) {
    return requireNonNull(parsed.get(condition), condition::text);
  }

  /** A grouping brings the same text to hundreds of places. */
  private void add(SchemaNode node, IdentityHashMap<Map<String, String>, Map<String, Expr>> known) {
    List<Condition> conditions = new ArrayList<>(node.constraints().musts());
    conditions.addAll(node.constraints().whens());
    node.constraints().choices().forEach(choice -> conditions.addAll(choice.whens()));
    for (LeafType type : node.hasType() ? node.type().members() : List.<LeafType>of()) {
      if (type instanceof LeafType.Reference reference) {
        conditions.add(reference.path());
      }
    }
    for (Condition condition : conditions) {
      Map<String, Expr> byText = known.computeIfAbsent(condition.prefixes(), p -> new HashMap<>());
      parsed.put(condition, byText.computeIfAbsent(condition.text(), text -> parse(condition)));
    }
    node.children().stream().filter(SchemaNode::isConfig).forEach(child -> add(child, known));
  }

  private static Expr parse(Condition condition) {
    try {
      return XPathParser.parse(condition.text(), condition.prefixes());
    } catch (Misfit misfit) {
      throw new IllegalArgumentException(condition.text() + ": " + misfit.reason(), misfit);
    }
  }
}
