package io.lockstep.model.input;

import io.lockstep.model.BadInput;
import io.lockstep.model.change.Operation;
import io.lockstep.model.schema.Mode;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Entries;
import io.lockstep.model.tree.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Builds the operations of a change from resolved paths and parsed values. */
public final class Edits {
  private Edits() {}

  /** A leaf-list is written as a whole, so an empty leaf-list, which parses as null, is deleted. */
  public static Operation update(Path path, @Nullable Node node) {
    return node == null ? Operation.delete(path) : Operation.update(path, node);
  }

  /** Replacing with an empty leaf-list or an empty list is a delete. */
  public static Operation replace(Path path, @Nullable Node node) {
    return node == null || (node instanceof Entries list && list.byKey().isEmpty())
        ? Operation.delete(path)
        : Operation.replace(path, node);
  }

  public static Operation delete(Path path) {
    return Operation.delete(path);
  }

  /**
   * Reads {@code update PATH=VALUE}, {@code replace PATH=VALUE} or {@code delete PATH}; with no
   * verb, an update. A leaf's value is bare text, and any other is JSON.
   */
  public static Operation parse(Schema schema, String edit) throws BadInput {
    if (edit.startsWith("delete ")) {
      return delete(
          PathResolver.delete(
              schema, PathResolver.NO_PREFIX, TextPaths.parse(edit.substring("delete ".length()))));
    }
    TextPaths.Assignment assignment =
        TextPaths.assignment(edit.replaceFirst("^(update|replace) ", ""));
    Path path = PathResolver.write(schema, PathResolver.NO_PREFIX, assignment.path());
    Node node = new ValueReader(schema, Mode.LENIENT).text(path, assignment.value());
    return edit.startsWith("replace ") ? replace(path, node) : update(path, node);
  }

  /** Several edits as one change, in the order in which a Set would apply them. */
  public static List<Operation> parse(Schema schema, List<String> edits) throws BadInput {
    List<Operation> operations = new ArrayList<>();
    for (String edit : edits) {
      operations.add(parse(schema, edit));
    }
    return Operation.ordered(operations);
  }
}
