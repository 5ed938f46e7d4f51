package io.lockstep.model.xpath;

import static java.util.Objects.requireNonNull;

import io.lockstep.api.v1.XPathMode;
import io.lockstep.model.schema.Condition;
import io.lockstep.model.schema.LeafType;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.schema.TypeMismatch;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Every expression that concerns a model's configuration, parsed once. Immutable. */
public final class Expressions {
  /** An expression at one node of the model. Compared by identity, since its own hash is costly. */
  private static final class Site {
    final Expr expr;
    final SchemaNode context;
    final String home;

    Site(Expr expr, SchemaNode context, String home) {
      this.expr = expr;
      this.context = context;
      this.home = home;
    }

    @Override
    @SuppressWarnings("ReferenceEquality")
    public boolean equals(@Nullable Object other) {
      return other instanceof Site that
          && expr == that.expr
          && context == that.context
          && home.equals(that.home);
    }

    @Override
    public int hashCode() {
      return 31 * System.identityHashCode(expr) + context.hashCode();
    }
  }

  private final Schema schema;
  private final IdentityHashMap<Condition, Expr> parsed = new IdentityHashMap<>();
  private final Map<Site, DecidableCondition> decidable = new ConcurrentHashMap<>();

  public Expressions(Schema schema) {
    this.schema = schema;
    add(schema.root(), new IdentityHashMap<>());
  }

  /** Throws if an expression cannot be evaluated. A schema holds no such expression. */
  public static void checkSyntax(String text, Map<String, String> prefixes) throws TypeMismatch {
    XPathParser.parse(text, prefixes);
  }

  public Schema schema() {
    return schema;
  }

  Expr of(Condition condition) {
    return requireNonNull(parsed.get(condition), condition::text);
  }

  /**
   * What configuration can decide of a {@code must} or {@code when}; null if the model's mode
   * leaves nothing to the device.
   *
   * @param home the module of names without a prefix
   */
  public @Nullable DecidableCondition decidable(
      Condition condition, SchemaNode context, String home) {
    return isLiteral()
        ? null
        : decidable.computeIfAbsent(
            new Site(of(condition), context, home),
            site -> new DecidableCondition(this, site.expr, context, home));
  }

  /** Whether the model was stored in format 1, which leaves nothing to the device. */
  boolean isLiteral() {
    return schema.xpath() == XPathMode.XPATH_MODE_LITERAL;
  }

  boolean isLoose() {
    return schema.xpath() == XPathMode.XPATH_MODE_LOOSE;
  }

  /**
   * Parses the expressions at and below a node. Each text is parsed once, since a grouping repeats
   * it in hundreds of places.
   */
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

  private Expr parse(Condition condition) {
    try {
      Expr expr = XPathParser.parse(condition.text(), condition.prefixes());
      return isLoose() ? Expr.withSteps(expr, Step::inAnyModule) : expr;
    } catch (TypeMismatch mismatch) {
      throw new IllegalArgumentException(condition.text() + ": " + mismatch.reason(), mismatch);
    }
  }
}
