package io.lockstep.model.validate;

import io.lockstep.model.Budget;
import io.lockstep.model.Limits;
import io.lockstep.model.schema.ErrorText;
import io.lockstep.model.schema.Mode;
import io.lockstep.model.schema.Scalar;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.schema.TypeMismatch;
import io.lockstep.model.schema.ValueParser;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Entries;
import io.lockstep.model.tree.Node.Leaf;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Value;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Checks the names, keys and types of the new nodes in a tree. The parsers have already checked
 * these, unless the data was made under another model, as the inverse of an old change may be.
 */
final class TypeCheck {
  static final String OTHER_KEYS = "the model has other keys for this list";

  private final ValueParser parser = new ValueParser(Mode.LENIENT);
  private final Collection<Violation> found;

  private TypeCheck(Collection<Violation> found) {
    this.found = found;
  }

  static void check(Schema schema, Branch before, Branch after, Collection<Violation> found) {
    new TypeCheck(found).branch(schema.root(), before, after, () -> Path.ROOT);
  }

  /** Explains why a name is not a configuration child of a node. */
  static String whyNoChild(SchemaNode parent, Name name) {
    return parent.child(name.module(), name.local()) != null
        ? "the model has another kind of node here"
        : "the model has no such node";
  }

  private void branch(SchemaNode schema, @Nullable Node before, Branch after, Supplier<Path> path) {
    (before instanceof Branch old ? old : Branch.EMPTY)
        .children()
        .changesTo(
            after.children(),
            (name, was, is) -> {
              if (is != null) {
                child(schema, name, was, is, () -> path.get().child(name));
              }
            });
  }

  private void child(
      SchemaNode parent, Name name, @Nullable Node was, Node is, Supplier<Path> path) {
    SchemaNode schema = parent.child(name);
    if (schema == null || !schema.isConfig()) {
      if (was == null) {
        mismatch(path, whyNoChild(parent, name));
      }
    } else if (is instanceof Branch branch) {
      branch(schema, was, branch, path);
    } else if (is instanceof Entries list) {
      list(schema, was instanceof Entries old ? old : Entries.empty(name), list, path);
    } else if (schema.hasType()) {
      Set<Value> known = was == null ? Set.of() : new TreeSet<>(values(was));
      for (Value value : values(is)) {
        if (!known.contains(value)) {
          value(schema, value, path);
        }
      }
    }
  }

  private void list(SchemaNode schema, Entries before, Entries after, Supplier<Path> path) {
    before
        .byKey()
        .changesTo(
            after.byKey(),
            (key, was, is) -> {
              if (is != null && key.names().equals(schema.keys())) {
                branch(schema, was, is, () -> path.get().entry(key));
              } else if (is != null && was == null) {
                mismatch(() -> path.get().entry(key), OTHER_KEYS);
              }
            });
  }

  private static List<Value> values(Node leaf) {
    Value value = ((Leaf) leaf).value();
    return value instanceof Value.Many many ? many.values() : List.of(value);
  }

  private void value(SchemaNode leaf, Value value, Supplier<Path> path) {
    try {
      Scalar stored = Scalar.of(value);
      // Widths may differ, but a number that has become a string would be sent wrongly.
      Scalar read = Scalar.of(parser.parse(leaf, stored));
      if (!read.equals(stored) && !read.equals(Scalar.of(ValueParser.respell(leaf, value)))) {
        mismatch(
            path, ErrorText.show(leaf, value.text()) + " is not of the type " + leaf.type().name());
      }
    } catch (TypeMismatch mismatch) {
      mismatch(path, mismatch.reason());
    }
  }

  private void mismatch(Supplier<Path> path, String why) {
    found.add(new Violation(path.get(), Violation.Rule.TYPE, why));
    if (found.size() > Limits.VIOLATIONS) {
      throw new Budget.Spent(Limits.VIOLATIONS, "violations");
    }
  }
}
