package io.lockstep.model.xpath;

import static java.util.Objects.requireNonNull;

import io.lockstep.model.Budget;
import io.lockstep.model.Limits;
import io.lockstep.model.schema.Choice;
import io.lockstep.model.schema.Condition;
import io.lockstep.model.schema.LeafType;
import io.lockstep.model.schema.Mode;
import io.lockstep.model.schema.Regex;
import io.lockstep.model.schema.Scalar;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.schema.TypeMismatch;
import io.lockstep.model.schema.ValueParser;
import io.lockstep.model.tree.Key;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Entries;
import io.lockstep.model.tree.Node.Leaf;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Value;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A configuration as YANG's rules see it: what is stored, and beside it the defaults in use and the
 * plain containers, which always exist. It serves one validation, on one thread, and throws {@link
 * Budget.Spent} when that has cost too much.
 */
public final class Document {
  private static final int WHENS_WITHIN_WHENS = 16;

  /** How many of the budget's steps one step of XPath takes. */
  private static final int STEP_COST = 3;

  private final Expressions expressions;
  private final Budget budget;
  private final DataNode root;
  private final boolean unchecked;
  private final ValueParser parser = new ValueParser(Mode.STRICT);
  private final Map<String, Optional<Regex>> patterns = new HashMap<>();
  private final ReferenceResolver references = new ReferenceResolver(this);
  private final List<SchemaNode> deciding = new ArrayList<>();

  public Document(Expressions expressions, Branch content, Budget budget) {
    this(expressions, content, budget, false);
  }

  /**
   * @param unchecked whether every {@code must}, {@code when} and reference is left to the device
   */
  public Document(Expressions expressions, Branch content, Budget budget, boolean unchecked) {
    this.unchecked = unchecked;
    this.expressions = expressions;
    this.budget = budget;
    root = DataNode.root(expressions.schema().root(), content);
  }

  /**
   * Whether the model can supply the node when it is not stored, as a default or a plain container.
   */
  public static boolean canBeImplied(SchemaNode node) {
    return node.isConfig()
        && (node.name().kind() == Name.Kind.CONTAINER || node.defaultValue() != null);
  }

  public DataNode root() {
    return root;
  }

  /** The instances of one child, stored or implied, in document order. */
  public List<DataNode> children(DataNode parent, SchemaNode child) {
    spend(1);
    Node stored = child.isConfig() ? parent.content().child(child.name()) : null;
    if (stored instanceof Branch branch) {
      return List.of(parent.branch(child, Key.NONE, branch));
    } else if (stored instanceof Leaf leaf) {
      return leaves(parent, child, leaf.value(), false);
    } else if (stored instanceof Entries list) {
      return entries(parent, child, list);
    } else if (!isImplied(parent, child)) {
      return List.of();
    }
    Value value = child.defaultValue();
    return value == null ? List.of(parent.blank(child)) : leaves(parent, child, value, true);
  }

  /** The container, entry or leaf that one step leads to; of a leaf-list, its first member. */
  public @Nullable DataNode child(DataNode parent, SchemaNode child, Key key) {
    if (!child.name().isList()) {
      List<DataNode> found = children(parent, child);
      return found.isEmpty() ? null : found.get(0);
    }
    spend(1);
    Branch entry =
        parent.content().child(child.name()) instanceof Entries list ? list.entry(key) : null;
    return entry == null ? null : parent.branch(child, key, entry);
  }

  public @Nullable DataNode find(Path path) {
    DataNode at = root;
    for (Path.Step step : path.steps()) {
      SchemaNode child = at.schema().child(step.name());
      at = child == null ? null : child(at, child, step.key());
      if (at == null) {
        return null;
      }
    }
    return at;
  }

  /** Whether the model supplies this child here, although it is not stored. */
  public boolean isImplied(DataNode parent, SchemaNode child) {
    if (!canBeImplied(child)) {
      return false;
    }
    Choice.Case within = child.constraints().inCase();
    for (; within != null; within = within.choice().within()) {
      Set<Choice.Case> chosen = chosen(parent, within.choice());
      if (chosen.contains(within)) {
        break;
      } else if (!chosen.isEmpty() || !within.isDefault()) {
        return false;
      }
    }
    return wouldBeAllowed(parent, child);
  }

  /** Whether every {@code when} of a child that is not stored holds. */
  public boolean wouldBeAllowed(DataNode parent, SchemaNode child) {
    List<Condition> whens = child.constraints().whens();
    if (whens.isEmpty()) {
      return true;
    }
    // While a node's when is being evaluated, the node counts as absent. This ends the recursion.
    if (deciding.contains(child)) {
      return false;
    }
    if (deciding.size() == WHENS_WITHIN_WHENS) {
      throw new Budget.Spent(WHENS_WITHIN_WHENS, "when conditions that wait for each other");
    }
    deciding.add(child);
    try {
      DataNode blank = parent.blank(child);
      return whens.stream().allMatch(when -> holds(when, blank));
    } finally {
      deciding.remove(deciding.size() - 1);
    }
  }

  /** The cases of a choice that have something stored; more than one is a violation. */
  public Set<Choice.Case> chosen(DataNode parent, Choice choice) {
    spend(parent.content().children().size());
    // By identity, since hashing a case would hash all its choice's conditions.
    Set<Choice.Case> chosen = Collections.newSetFromMap(new IdentityHashMap<>(2));
    for (Name name : parent.content().children().keys()) {
      SchemaNode child = parent.schema().child(name);
      Choice.Case its = child == null ? null : choice.caseOf(child);
      if (its != null) {
        chosen.add(its);
      }
    }
    return chosen;
  }

  /** Whether a {@code must} or a {@code when} of a node is false, whatever the device's state. */
  public boolean fails(Condition condition, DataNode node) {
    String home = node.schema().name().module();
    return !unchecked
        && !evaluate(condition, contextOf(condition, node), home, DecidableCondition::possibly);
  }

  /** Whether a {@code must} or a {@code when} of a node is true, whatever the device's state. */
  public boolean holds(Condition condition, DataNode node) {
    return holds(condition, contextOf(condition, node), node.schema().name().module());
  }

  /**
   * @param home the module of names without a prefix
   */
  public boolean holds(Condition condition, DataNode context, String home) {
    return !unchecked && evaluate(condition, context, home, DecidableCondition::surely);
  }

  private static DataNode contextOf(Condition condition, DataNode node) {
    return condition.onParent() ? requireNonNull(node.parent()) : node;
  }

  private boolean evaluate(
      Condition condition, DataNode context, String home, Function<DecidableCondition, Expr> form) {
    DecidableCondition decidable = expressions.decidable(condition, context.schema(), home);
    return new Evaluator(this, condition, context, home)
        .holds(decidable == null ? expressions.of(condition) : form.apply(decidable));
  }

  /** Whether a leaf's value, taken as a leafref or an instance-identifier, leads to a node. */
  public boolean resolves(DataNode leaf, LeafType type) {
    return unchecked || references.resolves(leaf, type);
  }

  /** A strict value parser, whose steps count against this document's budget. */
  public ValueParser parser() {
    return parser;
  }

  Expressions expressions() {
    return expressions;
  }

  ReferenceResolver references() {
    return references;
  }

  void spend(long steps) {
    budget.spend(STEP_COST * steps);
  }

  /** Parses the texts as a key of a list; null if they fit no key. */
  @Nullable Key key(SchemaNode list, List<String> texts) {
    List<Value> values = new ArrayList<>(texts.size());
    try {
      for (String text : texts) {
        values.add(
            parser.parse(list.require(list.keys().get(values.size())), Scalar.untyped(text)));
      }
    } catch (TypeMismatch noKey) {
      return null;
    }
    return new Key(list.keys(), values);
  }

  /** Whether a text matches a pattern. A malformed pattern from the data matches nothing. */
  boolean matches(String text, String pattern) {
    Optional<Regex> regex = patterns.get(pattern);
    if (regex == null) {
      try {
        regex = Optional.of(Regex.xsd(pattern));
      } catch (TypeMismatch malformed) {
        regex = Optional.empty();
      }
      // Compiling and keeping a state costs far more than one step.
      spend(32L * (pattern.length() + regex.map(Regex::size).orElse(Limits.PATTERN_STATES)));
      patterns.put(pattern, regex);
    }
    return regex.isPresent() && regex.get().matches(text, budget);
  }

  private List<DataNode> entries(DataNode parent, SchemaNode child, Entries list) {
    spend(list.byKey().size());
    List<DataNode> entries = new ArrayList<>(list.byKey().size());
    Iterator<Branch> sorted = list.byKey().values().iterator();
    for (Key key : list.keys()) {
      entries.add(
          parent.branch(
              child, key, list.order() == null ? sorted.next() : list.byKey().require(key)));
    }
    return entries;
  }

  private List<DataNode> leaves(DataNode parent, SchemaNode child, Value value, boolean implied) {
    if (!(value instanceof Value.Many many)) {
      return List.of(parent.leaf(child, value, 0, implied));
    }
    spend(many.values().size());
    List<DataNode> members = new ArrayList<>(many.values().size());
    many.values()
        .forEach(member -> members.add(parent.leaf(child, member, members.size(), implied)));
    return members;
  }
}
