package io.lockstep.model.validate;

import io.lockstep.model.schema.Misfit;
import io.lockstep.model.schema.Mode;
import io.lockstep.model.schema.Scalar;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.schema.ValueParser;
import io.lockstep.model.tree.Key;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Entries;
import io.lockstep.model.tree.Node.Leaf;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Value;
import io.lockstep.model.validate.Violation.Rule;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.function.Supplier;

/** Checks the names, keys and types of a tree, which may have been made under another model. */
final class Fit {
  private final ValueParser parser = new ValueParser(Mode.LENIENT);
  private final Collection<Violation> found;

  private Fit(Collection<Violation> found) {
    this.found = found;
  }

  static void check(Schema schema, Branch root, Collection<Violation> found) {
    new Fit(found).branch(schema.root(), root, () -> Path.ROOT);
  }

  private void branch(SchemaNode schema, Branch branch, Supplier<Path> path) {
    Iterator<Node> nodes = branch.children().values().iterator();
    for (Name name : branch.children().keys()) {
      Node node = nodes.next();
      SchemaNode child = schema.child(name);
      Supplier<Path> below = () -> path.get().child(name);
      if (child == null || !child.isConfig()) {
        boolean named = schema.child(name.module(), name.local()) != null;
        misfit(
            below,
            named ? "the model has another kind of node here" : "the model has no such node");
      } else if (node instanceof Branch inner) {
        branch(child, inner, below);
      } else if (node instanceof Entries list) {
        list(child, list, below);
      } else if (node instanceof Leaf leaf && child.hasType()) {
        for (Value value :
            leaf.value() instanceof Value.Many many ? many.values() : List.of(leaf.value())) {
          value(child, value, below);
        }
      }
    }
  }

  private void list(SchemaNode schema, Entries list, Supplier<Path> path) {
    for (Key key : list.byKey().keys()) {
      if (!key.names().equals(schema.keys())) {
        misfit(path, "the model has other keys for this list");
        return;
      }
      branch(schema, list.byKey().require(key), () -> path.get().entry(key));
    }
  }

  private void value(SchemaNode leaf, Value value, Supplier<Path> path) {
    try {
      Value read = parser.parse(leaf, Scalar.of(value));
      // Widths may differ, but a number that has become a string would be sent wrongly.
      if (Scalar.of(read).form() != Scalar.of(value).form() || !read.text().equals(value.text())) {
        misfit(path, Misfit.show(leaf, value.text()) + " is not of the type " + leaf.type().name());
      }
    } catch (Misfit misfit) {
      misfit(path, misfit.reason());
    }
  }

  private void misfit(Supplier<Path> path, String why) {
    found.add(new Violation(path.get(), Rule.TYPE, why));
  }
}
