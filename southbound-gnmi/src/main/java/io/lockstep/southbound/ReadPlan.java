package io.lockstep.southbound;

import io.lockstep.model.change.PathSet;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Entries;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Chooses the paths that a narrow read requests first, so that most reads need only one round. */
final class ReadPlan {
  static final int MAX_PATHS = 16;

  /** Each path may need its own call, and a device with a rate limit has few calls to spare. */
  private static final int MAX_RATE_LIMITED_PATHS = 4;

  /** A subtree of fewer values costs less to read than a second round trip does. */
  private static final int SMALL_SUBTREE = 256;

  private final Schema schema;
  private final Branch expected;
  private final Map<Path, Boolean> small = new TreeMap<>();

  private ReadPlan(Schema schema, Branch expected) {
    this.schema = schema;
    this.expected = expected;
  }

  /** Paths that cover the given ones, none of them below another. */
  static List<Path> of(Dialect dialect, Schema schema, List<Path> paths, Branch expected) {
    ReadPlan plan = new ReadPlan(schema, expected);
    List<Path> chosen = PathSet.of(paths.stream().map(plan::widened).toList()).paths();
    int most = dialect.rpcsPerMinute() == 0 ? MAX_PATHS : MAX_RATE_LIMITED_PATHS;
    while (chosen.size() > most) {
      int deepest = chosen.stream().mapToInt(path -> path.steps().size()).max().orElseThrow();
      chosen =
          PathSet.of(
                  chosen.stream()
                      .map(path -> path.steps().size() == deepest ? path.parent() : path)
                      .toList())
              .paths();
    }
    return chosen;
  }

  private Path widened(Path path) {
    for (int length = 1; length <= path.steps().size(); length++) {
      Path above = path.prefix(length);
      Path.Step step = above.last();
      SchemaNode node = schema.find(above);
      if (node == null) {
        return above.parent();
      }
      // Read the parent: an order shows only in the whole list, and not all devices accept a list
      // path without keys.
      if (step.name().kind() == Name.Kind.ORDERED_LIST
          || step.key().hasWildcard()
          || (step.name().isList() && !step.isEntry())) {
        return length == 1 ? node.path() : above.parent();
      }
      // If the entry or container is absent, as expected, that answer covers all that lies below
      // it.
      if ((step.isEntry() || Trees.isPresence(above)) && Trees.find(expected, above) == null) {
        return above;
      }
      // When requested by name, an unset leaf shows its default, or else fails the Get.
      if (above.holdsValue()
          && (node.defaultValue() != null || (length > 1 && isSmall(above.parent())))) {
        return above.parent();
      }
    }
    return path;
  }

  private boolean isSmall(Path path) {
    return small.computeIfAbsent(
        path,
        key -> {
          Node node = Trees.find(expected, key);
          return node == null || left(node, SMALL_SUBTREE) > 0;
        });
  }

  /** Subtracts a node's number of values from an allowance, and stops at zero. */
  private static int left(Node node, int allowed) {
    int left = allowed;
    if (node instanceof Branch branch) {
      List<Name> names = branch.children().keys();
      for (int i = 0; i < names.size() && left > 0; i++) {
        left = left(branch.children().require(names.get(i)), left);
      }
    } else if (node instanceof Entries list) {
      for (int i = 0; i < list.byKey().size() && left > 0; i++) {
        left = left(list.byKey().require(list.byKey().keys().get(i)), left);
      }
    } else {
      left--;
    }
    return left;
  }
}
