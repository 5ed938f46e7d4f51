package io.lockstep.simulator;

import io.lockstep.model.schema.Mode;
import io.lockstep.model.schema.Scalar;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.schema.TypeMismatch;
import io.lockstep.model.schema.ValueParser;
import io.lockstep.model.tree.Key;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Entries;
import io.lockstep.model.tree.Node.Leaf;
import io.lockstep.model.tree.Trees;
import io.lockstep.model.tree.Value;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Generates a device's state data: OpenConfig's mirror of each {@code config}, an uptime, and an
 * admin-status and oper-status that follow the leaf {@code enabled}.
 */
final class SyntheticState {
  private final ValueParser values = new ValueParser(Mode.UNTYPED);
  private final Duration uptime;

  private SyntheticState(Duration uptime) {
    this.uptime = uptime;
  }

  /** Returns a tree of only state nodes, plus the keys of the entries that hold them. */
  static Branch of(Schema schema, Branch config, Duration uptime) {
    return new SyntheticState(uptime).below(schema.root(), config);
  }

  private Branch below(SchemaNode node, Branch config) {
    Branch state = Branch.EMPTY;
    for (SchemaNode child : node.children()) {
      Name name = child.name();
      Node set = config.child(name);
      Node made = null;
      if (!child.isConfig()) {
        made = name.local().equals("state") ? mirror(child, config) : leaf(child, config);
      } else if (set instanceof Entries list) {
        made = entries(child, list);
      } else if (set instanceof Branch branch) {
        made = below(child, branch);
      } else if (node.depth() == 0 && name.kind() == Name.Kind.CONTAINER) {
        made = below(child, Branch.EMPTY);
      }
      state = state.with(name, Branch.EMPTY.equals(made) ? null : made);
    }
    return state;
  }

  private Entries entries(SchemaNode node, Entries list) {
    Entries state = Entries.empty(node.name());
    for (Key key : list.keys()) {
      Branch entry = below(node, list.byKey().require(key));
      if (!entry.children().isEmpty()) {
        state = state.with(key, (Branch) Trees.merge(Branch.entry(key, 0), entry));
      }
    }
    return state;
  }

  private @Nullable Branch mirror(SchemaNode state, Branch parent) {
    Name sibling = new Name(state.name().module(), "config", Name.Kind.CONTAINER);
    if (state.name().kind() != Name.Kind.CONTAINER
        || !(parent.child(sibling) instanceof Branch config)) {
      return null;
    }
    Branch mirror = Branch.EMPTY;
    for (SchemaNode child : state.children()) {
      Node made = config.child(child.name()) instanceof Leaf set ? set : leaf(child, config);
      mirror = mirror.with(child.name(), made);
    }
    return mirror;
  }

  private @Nullable Leaf leaf(SchemaNode node, Branch siblings) {
    if (node.name().kind() != Name.Kind.LEAF) {
      return null;
    }
    boolean disabled =
        siblings.child(new Name(node.name().module(), "enabled", Name.Kind.LEAF))
                instanceof Leaf leaf
            && leaf.value().equals(new Value.Bool(false));
    List<String> spellings =
        switch (node.name().local()) {
          case "uptime" -> List.of(Long.toString(uptime.toSeconds()));
          case "admin-status", "oper-status" ->
              disabled ? List.of("down", "DOWN") : List.of("up", "UP");
          default -> List.of();
        };
    return spellings.stream()
        .flatMap(text -> fitting(node, text).stream())
        .findFirst()
        .orElse(null);
  }

  private Optional<Leaf> fitting(SchemaNode node, String text) {
    try {
      return Optional.of(new Leaf(values.parse(node, Scalar.untyped(text)), 0));
    } catch (TypeMismatch anotherType) {
      return Optional.empty();
    }
  }
}
