package io.lockstep.model.yang;

import io.lockstep.model.Budget;
import io.lockstep.model.Limits;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.opendaylight.yangtools.yang.ir.IRStatement;

/**
 * Measures a model before yangtools writes it out. Groupings or unions that each use the next one
 * twice let a few lines stand for billions.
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

  private record Definition(SourceFile file, IRStatement statement) {}

  private final String defines;
  private final String uses;
  private final Predicate<IRStatement> counts;
  private final int limit;
  private final String what;
  // Nested definitions may share a name, and then the largest counts.
  private final Map<String, List<Definition>> definitions = new HashMap<>();
  private final Map<String, Long> sizes = new HashMap<>();

  private ModelSize(
      String defines, String uses, Predicate<IRStatement> counts, int limit, String what) {
    this.defines = defines;
    this.uses = uses;
    this.counts = counts;
    this.limit = limit;
    this.what = what;
  }

  /**
   * @throws Budget.Spent if the model is too large
   */
  static void check(Collection<SourceFile> files) {
    ModelSize nodes =
        new ModelSize(
            "grouping",
            "uses",
            statement -> NODES.contains(statement.keyword().identifier()),
            Limits.MODEL_NODES,
            "nodes, with its groupings written out");
    ModelSize members =
        new ModelSize(
            "typedef",
            "type",
            statement -> SourceFile.is(statement, "type"),
            Limits.UNION_MEMBERS,
            "members in a union");
    for (SourceFile file : files) {
      nodes.collect(file, file.root());
      members.collect(file, file.root());
    }
    nodes.bounded(files.stream().mapToLong(file -> nodes.size(file, file.root())).sum());
    members.definitions.keySet().forEach(members::sizeOf);
  }

  private void collect(SourceFile file, IRStatement statement) {
    if (SourceFile.is(statement, defines)) {
      definitions
          .computeIfAbsent(
              file.module() + ":" + SourceFile.argument(statement), n -> new ArrayList<>())
          .add(new Definition(file, statement));
    }
    statement.statements().forEach(inner -> collect(file, inner));
  }

  private long size(SourceFile file, IRStatement statement) {
    long size = counts.test(statement) ? 1 : 0;
    if (SourceFile.is(statement, uses)) {
      String name = SourceFile.argument(statement);
      int colon = name.indexOf(':');
      String module = file.prefixes().get(colon < 0 ? "" : name.substring(0, colon));
      size += sizeOf(module + ":" + name.substring(colon + 1));
    }
    for (IRStatement inner : statement.statements()) {
      size += size(file, inner);
    }
    return bounded(size);
  }

  private long sizeOf(String name) {
    // A definition that uses itself finds this zero, and yangtools refuses it later.
    Long known = sizes.putIfAbsent(name, 0L);
    if (known != null) {
      return known;
    }
    long size = 0;
    for (Definition definition : definitions.getOrDefault(name, List.of())) {
      size = Math.max(size, size(definition.file, definition.statement));
    }
    sizes.put(name, size);
    return size;
  }

  private long bounded(long size) {
    if (size > limit) {
      throw new Budget.Spent(limit, what);
    }
    return size;
  }
}
