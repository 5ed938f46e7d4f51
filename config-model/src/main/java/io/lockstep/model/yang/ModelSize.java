package io.lockstep.model.yang;

import io.lockstep.model.Budget;
import io.lockstep.model.Limits;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.opendaylight.yangtools.yang.ir.IRStatement;

/**
 * Counts a model's nodes before yangtools makes them. Groupings that each use the next one twice
 * let a few lines stand for billions.
 */
final class ModelSize {
  private static final Set<String> NODES =
      Set.of(
          "container",
          "list",
          "leaf",
          "leaf-list",
          "choice",
          "case",
          "anydata",
          "anyxml",
          "uses",
          "augment",
          "action",
          "notification");

  private record Grouping(SourceFile file, IRStatement statement) {}

  // Nested groupings may share a name, and then the largest counts.
  private final Map<String, List<Grouping>> groupings = new HashMap<>();
  private final Map<String, Long> sizes = new HashMap<>();

  private ModelSize() {}

  /**
   * @throws Budget.Spent if the model is too large
   */
  static void check(Collection<SourceFile> files) {
    ModelSize model = new ModelSize();
    files.forEach(file -> model.collect(file, file.root()));
    bounded(files.stream().mapToLong(file -> model.size(file, file.root())).sum());
  }

  private void collect(SourceFile file, IRStatement statement) {
    if (SourceFile.is(statement, "grouping")) {
      groupings
          .computeIfAbsent(
              file.module() + ":" + SourceFile.argument(statement), n -> new ArrayList<>())
          .add(new Grouping(file, statement));
    }
    statement.statements().forEach(inner -> collect(file, inner));
  }

  private long size(SourceFile file, IRStatement statement) {
    long size = NODES.contains(statement.keyword().identifier()) ? 1 : 0;
    if (SourceFile.is(statement, "uses")) {
      String name = SourceFile.argument(statement);
      int colon = name.indexOf(':');
      String module = file.prefixes().get(colon < 0 ? "" : name.substring(0, colon));
      size += sizeOfGrouping(module + ":" + name.substring(colon + 1));
    }
    for (IRStatement inner : statement.statements()) {
      size += size(file, inner);
    }
    return bounded(size);
  }

  private long sizeOfGrouping(String name) {
    // A grouping that uses itself finds this zero, and yangtools refuses it later.
    Long known = sizes.putIfAbsent(name, 0L);
    if (known != null) {
      return known;
    }
    long size = 0;
    for (Grouping grouping : groupings.getOrDefault(name, List.of())) {
      size = Math.max(size, size(grouping.file, grouping.statement));
    }
    sizes.put(name, size);
    return size;
  }

  private static long bounded(long size) {
    if (size > Limits.MODEL_NODES) {
      throw new Budget.Spent(Limits.MODEL_NODES, "nodes, with its groupings written out");
    }
    return size;
  }
}
