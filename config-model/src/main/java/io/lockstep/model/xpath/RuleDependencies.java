package io.lockstep.model.xpath;

import static java.util.Objects.requireNonNull;

import io.lockstep.model.Limits;
import io.lockstep.model.schema.Choice;
import io.lockstep.model.schema.Condition;
import io.lockstep.model.schema.Constraints;
import io.lockstep.model.schema.LeafType;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.tree.Name;
import io.lockstep.model.xpath.Expr.Operator;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * The schema nodes that one rule can read, worked out from the model alone and erring towards too
 * many. A change uses them to find the few rules that it may have broken.
 */
public final class RuleDependencies {
  // If the analysis passes this limit, the rule is simply checked after every change.
  private static final int MOST_READS = 2000;

  /**
   * A node that the rule reads. The anchor is the depth of the highest ancestor that the rule's
   * path climbs to, so only instances below that ancestor matter. Of a container or an entry, the
   * rule reads only whether it exists.
   *
   * @param direct whether a new instance only adds to what the rule sees, and displaces no default
   */
  public record Read(SchemaNode node, int anchor, boolean direct) {}

  /** A schema node that evaluation may reach, and the least depth that it passed on the way. */
  private record Spot(SchemaNode node, int anchor) {
    static Spot at(SchemaNode node) {
      return new Spot(node, node.depth());
    }

    Spot to(SchemaNode next) {
      return new Spot(next, Math.min(anchor, next.depth()));
    }

    Spot up() {
      return to(requireNonNull(node.parent()));
    }
  }

  private record Origin(Spot current, String home, boolean direct) {}

  private final Expressions expressions;
  private final Set<Read> reads = new LinkedHashSet<>();
  private final Set<Spot> guarded = new HashSet<>();
  private final Set<String> deadEnds = new TreeSet<>();
  private boolean everything;
  private int depth;

  public RuleDependencies(Expressions expressions) {
    this.expressions = expressions;
  }

  public Set<Read> all() {
    return reads;
  }

  /** Whether no bound could be found, so that any change may concern the rule. */
  public boolean isEverything() {
    return everything;
  }

  /** The names in the rule's own expressions that lead to no configuration. */
  public Set<String> deadEnds() {
    return deadEnds;
  }

  /** Adds what a node's {@code must}, {@code when} or leafref path reads. */
  public RuleDependencies condition(Condition condition, SchemaNode node) {
    condition(condition, Spot.at(node), true);
    return this;
  }

  /** Adds what a choice reads: which cases are set, and whether the choice applies. */
  public RuleDependencies choice(Choice choice, SchemaNode parent) {
    members(choice, Spot.at(parent));
    for (Condition when : choice.whens()) {
      evaluate(when, new Origin(Spot.at(parent), choice.module(), false));
    }
    return this;
  }

  /**
   * Adds the nodes on a path down from the rule's context, and the conditions for their existence.
   */
  public RuleDependencies descendant(SchemaNode context, List<Name> way) {
    Spot at = Spot.at(context);
    for (Name name : way) {
      at = at.to(at.node.require(name));
      read(at, false);
      guards(at);
    }
    return this;
  }

  /** Adds whatever decides whether a context node exists without being stored. */
  public RuleDependencies existenceOf(SchemaNode context) {
    for (SchemaNode at = context;
        at.parent() != null && Document.canBeImplied(at);
        at = at.parent()) {
      guards(Spot.at(at));
    }
    return this;
  }

  public RuleDependencies everything() {
    everything = true;
    return this;
  }

  private void condition(Condition condition, Spot node, boolean direct) {
    Spot context = condition.onParent() ? node.up() : node;
    evaluate(condition, new Origin(context, node.node.name().module(), direct));
  }

  private Set<Spot> evaluate(Condition condition, Origin origin) {
    everything |= ++depth > Limits.EXPRESSION_DEPTH / 4;
    Set<Spot> result = visit(expressions.of(condition), Set.of(origin.current), origin);
    depth--;
    return result;
  }

  private void read(Spot spot, boolean direct) {
    reads.add(new Read(spot.node, spot.anchor, direct && spot.node.defaultValue() == null));
    everything |= reads.size() > MOST_READS;
    if (Document.canBeImplied(spot.node)) {
      guards(spot);
    }
  }

  private void guards(Spot spot) {
    Constraints constraints = spot.node.constraints();
    if (everything || !guarded.add(spot)) {
      return;
    }
    constraints.whens().forEach(when -> condition(when, spot, false));
    if (constraints.inCase() != null) {
      members(constraints.inCase().choice(), spot.up());
    }
  }

  private void members(Choice choice, Spot parent) {
    Choice outermost = choice;
    while (outermost.within() != null) {
      outermost = outermost.within().choice();
    }
    for (SchemaNode child : parent.node.children()) {
      if (outermost.caseOf(child) != null) {
        reads.add(new Read(child, parent.anchor, false));
      }
    }
    everything |= reads.size() > MOST_READS;
  }

  /**
   * Records what an expression reads. If its result is a node-set, returns the schema nodes that it
   * may hold.
   */
  private Set<Spot> visit(Expr expr, Set<Spot> context, Origin origin) {
    Set<Spot> result = new LinkedHashSet<>();
    if (everything) {
      return result;
    } else if (expr instanceof Expr.Location path) {
      Set<Spot> from = path.absolute() ? Set.of(Spot.at(expressions.schema().root())) : context;
      Set<Spot> at = path.start() == null ? from : visit(path.start(), context, origin);
      for (Step step : path.steps()) {
        at = filtered(step(at, step, origin), step.predicates(), origin);
      }
      return at;
    } else if (expr instanceof Expr.Filter filter) {
      return filtered(visit(filter.nodes(), context, origin), filter.predicates(), origin);
    } else if (expr instanceof Expr.Call call) {
      return call(call, context, origin);
    } else if (expr instanceof Expr.Chain chain) {
      Operator operator = chain.operators().get(0);
      for (Expr operand : chain.operands()) {
        Set<Spot> spots = visit(operand, context, origin);
        if (operator == Operator.UNION) {
          result.addAll(spots);
        } else if (operator != Operator.AND && operator != Operator.OR) {
          values(spots);
        }
      }
    }
    return result;
  }

  private Set<Spot> filtered(Set<Spot> spots, List<Expr> predicates, Origin origin) {
    predicates.forEach(predicate -> visit(predicate, spots, origin));
    return spots;
  }

  private Set<Spot> call(Expr.Call call, Set<Spot> context, Origin origin) {
    Set<Spot> result = new LinkedHashSet<>();
    if (call.function() == XPathFunction.CURRENT) {
      result.add(origin.current);
    }
    for (Expr argument : call.arguments()) {
      if (call.function() == XPathFunction.DEREF) {
        // deref() follows only its argument's first node, so adding a node can change its result.
        Origin indirect = new Origin(origin.current, origin.home, false);
        visit(argument, context, indirect).forEach(leaf -> result.addAll(targets(leaf)));
      } else if (call.function().ignoresValues()) {
        visit(argument, context, origin);
      } else {
        values(visit(argument, context, origin));
      }
    }
    return result;
  }

  private Set<Spot> targets(Spot leaf) {
    Set<Spot> targets = new LinkedHashSet<>();
    for (LeafType type : leaf.node.hasType() ? leaf.node.type().members() : List.<LeafType>of()) {
      everything |= type instanceof LeafType.InstanceIdentifier;
      if (type instanceof LeafType.Reference reference) {
        targets.addAll(
            evaluate(reference.path(), new Origin(leaf, leaf.node.name().module(), false)));
      }
    }
    return targets;
  }

  /** The value of a container is all that lies below it. */
  private void values(Set<Spot> spots) {
    everything |= spots.stream().anyMatch(spot -> !spot.node.name().holdsValue());
  }

  private Set<Spot> step(Set<Spot> from, Step step, Origin origin) {
    Set<Spot> reached = new LinkedHashSet<>();
    for (Spot spot : from) {
      boolean isRoot = spot.node.parent() == null;
      switch (step.axis()) {
        case SELF -> reached.add(spot);
        case CHILD -> children(spot, step, origin, reached);
        case PARENT -> reached.addAll(isRoot ? Set.of() : Set.of(spot.up()));
        case FOLLOWING_SIBLING, PRECEDING_SIBLING ->
            children(isRoot ? spot : spot.up(), step, origin, reached);
        case ANCESTOR, ANCESTOR_OR_SELF -> {
          for (SchemaNode at = spot.node; at != null; at = at.parent()) {
            reached.addAll(step.admits(at, origin.home) ? Set.of(spot.to(at)) : Set.of());
          }
        }
        case DESCENDANT, DESCENDANT_OR_SELF, FOLLOWING, PRECEDING -> everything = true;
        case ATTRIBUTE, NAMESPACE -> {}
      }
    }
    if (reached.isEmpty() && !from.isEmpty() && !everything && origin.direct) {
      deadEnds.add(step.axis() == Step.Axis.PARENT ? ".." : step.test());
    }
    return reached;
  }

  private void children(Spot parent, Step step, Origin origin, Set<Spot> reached) {
    if (step.test().equals(Step.TEXT)) {
      reached.add(parent);
    }
    for (SchemaNode child :
        step.isNamedChild() ? parent.node.children(step.test()) : parent.node.children()) {
      if (child.isConfig() && step.admits(child, origin.home)) {
        reached.add(parent.to(child));
        read(parent.to(child), origin.direct);
      }
    }
  }
}
