package io.lockstep.model.yang;

import io.lockstep.model.Budget;
import io.lockstep.model.Limits;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Measures a model before it is written out. Groupings that each use the next one twice let a few
 * lines stand for billions of nodes.
 */
final class ModelSize {
  private final ImportResolver sources;
  private final DefinitionResolver definitions;
  private final Map<Statement, Long> groupings = new HashMap<>();
  private final CompileErrors errors;
  private boolean circular;

  private ModelSize(ImportResolver sources, DefinitionResolver definitions, CompileErrors errors) {
    this.sources = sources;
    this.errors = errors;
    this.definitions = definitions;
  }

  /**
   * Returns false if a grouping uses itself, so that the model cannot be written out.
   *
   * @throws Budget.Spent if the model is too large
   */
  static boolean check(
      ImportResolver sources, DefinitionResolver definitions, CompileErrors errors) {
    ModelSize measure = new ModelSize(sources, definitions, errors);
    bounded(
        sources.modules().values().stream()
            .flatMap(module -> sources.parts(module).stream())
            .mapToLong(file -> measure.inside(file.root()))
            .sum());
    return !measure.circular;
  }

  /**
   * The size as format 1 counts it: every node, uses and augment, wherever it is written or used.
   */
  static long withEveryGrouping(ImportResolver sources, DefinitionResolver definitions) {
    ModelSize measure = new ModelSize(sources, definitions, new CompileErrors());
    return sources.needed().stream().mapToLong(file -> measure.everything(file.root())).sum();
  }

  private long everything(Statement statement) {
    Long known = groupings.get(statement);
    if (known != null) {
      return known;
    } else if (sources.ignores(statement)) {
      return 0;
    }
    boolean counts =
        Grammar.NODES.contains(statement.keyword)
            || statement.is("uses")
            || statement.is("augment");
    long size = counts ? 1 : 0;
    if (statement.is("grouping")) {
      groupings.put(statement, 0L);
    }
    Statement grouping = statement.is("uses") ? groupingOf(statement) : null;
    size += grouping == null ? 0 : everything(grouping);
    for (Statement inner : statement.children) {
      size = Math.min(Limits.MODEL_NODES, size + everything(inner));
    }
    groupings.replace(statement, size);
    return size;
  }

  private @Nullable Statement groupingOf(Statement uses) {
    try {
      return definitions.grouping(uses);
    } catch (StatementError reportedByTheLinker) {
      return null;
    }
  }

  private long inside(Statement body) {
    long size = 0;
    for (Statement each : body.children) {
      if (each.is("uses")) {
        // Count the uses itself, since even an empty grouping takes time to expand.
        size += Math.max(1, used(each)) + inside(each);
      } else if (each.is("augment") && !sources.ignores(each)) {
        size += inside(each);
      } else if (Grammar.NODES.contains(each.keyword)) {
        size += 1 + (Grammar.OPERATIONS.contains(each.keyword) ? 0 : inside(each));
      }
    }
    return bounded(size);
  }

  private long used(Statement uses) {
    Statement grouping = groupingOf(uses);
    if (grouping == null) {
      return 0;
    }
    Long known = groupings.putIfAbsent(grouping, -1L);
    if (known == null) {
      known = inside(grouping);
      groupings.put(grouping, known);
    } else if (known < 0) {
      circular = true;
      errors.add(
          uses.file().module(),
          new StatementError(uses, "the grouping " + grouping.argument + " uses itself"));
    }
    return known;
  }

  private static long bounded(long size) {
    if (size > Limits.MODEL_NODES) {
      throw new Budget.Spent(Limits.MODEL_NODES, "nodes, with its groupings written out");
    }
    return size;
  }
}
