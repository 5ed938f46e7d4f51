package io.lockstep.model.xpath;

import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.xpath.Expr.Operator;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;

/**
 * As much of one {@code must} or {@code when} as configuration can decide, at one node of the
 * model. Two kinds of test are left to the device:
 *
 * <ul>
 *   <li>a test that reads state, whose result only the device knows;
 *   <li>a test that reads only nodes which the model lacks, and so would refuse every
 *       configuration. If the condition has another alternative, such a node simply counts as
 *       absent.
 * </ul>
 */
public final class DecidableCondition {
  private final Expressions expressions;
  private final SchemaNode context;
  private final String home;
  private final SortedSet<String> state = new TreeSet<>();
  private final SortedSet<String> missing = new TreeSet<>();
  private final Expr possibly;
  private final Expr surely;

  DecidableCondition(Expressions expressions, Expr whole, SchemaNode context, String home) {
    this.expressions = expressions;
    this.context = context;
    this.home = home;
    DeadPathFinder all = newFinder();
    all.isDead(whole);
    boolean decided = all.state.isEmpty() && all.missing.isEmpty();
    possibly = decided ? whole : assuming(whole, true, true);
    surely = decided ? whole : assuming(whole, false, false);
  }

  /** The optimistic reading, which is false only if the device would find the condition false. */
  Expr possibly() {
    return possibly;
  }

  /** The pessimistic reading, which is true only if the device would find the condition true. */
  Expr surely() {
    return surely;
  }

  /** The names of state whose tests are left to the device. */
  public SortedSet<String> state() {
    return state;
  }

  /** The names that the model lacks and whose tests are left to the device. */
  public SortedSet<String> missing() {
    return missing;
  }

  /**
   * The expression with each test that is left to the device replaced by an outcome.
   *
   * @param required whether the whole condition fails unless this part has that outcome
   */
  private Expr assuming(Expr expr, boolean outcome, boolean required) {
    if (expr instanceof Expr.Call call && call.function() == XPathFunction.NOT) {
      return new Expr.Call(
          XPathFunction.NOT, List.of(assuming(call.arguments().get(0), !outcome, required)));
    }
    if (expr instanceof Expr.Chain chain && isLogic(chain)) {
      boolean needsAll = (chain.operators().get(0) == Operator.AND) == outcome;
      boolean eachRequired =
          required && (needsAll || chain.operands().stream().allMatch(this::isDead));
      return new Expr.Chain(
          chain.operators(),
          chain.operands().stream()
              .map(
                  operand ->
                      repeatsConfig(operand, chain)
                          ? operand
                          : assuming(operand, outcome, eachRequired))
              .toList());
    }
    DeadPathFinder found = newFinder();
    boolean isDead = found.isDead(expr);
    if (!found.state.isEmpty()) {
      state.addAll(found.state);
    } else if (isDead && required) {
      missing.addAll(found.missing);
    } else {
      return expr;
    }
    return Expr.of(outcome);
  }

  /** OpenConfig writes {@code config/x = 1 or state/x = 1}, in which the first test decides. */
  private static boolean repeatsConfig(Expr operand, Expr.Chain chain) {
    Expr twin = inConfig(operand);
    return chain.operators().get(0) == Operator.OR
        && !twin.equals(operand)
        && chain.operands().contains(twin);
  }

  private static Expr inConfig(Expr expr) {
    return Expr.withSteps(
        expr, step -> step.test().equals("state") ? step.withTest("config") : step);
  }

  private static boolean isLogic(Expr.Chain chain) {
    Operator first = chain.operators().get(0);
    return first == Operator.AND || first == Operator.OR;
  }

  private boolean isDead(Expr expr) {
    DeadPathFinder found = newFinder();
    return found.isDead(expr) && found.state.isEmpty();
  }

  private DeadPathFinder newFinder() {
    return new DeadPathFinder(expressions, context, home);
  }
}
