package io.lockstep.controller.checks;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import io.lockstep.api.v1.Check;
import io.lockstep.api.v1.RolloutFailure;
import io.lockstep.api.v1.RolloutFailure.Cause;
import io.lockstep.model.BadInput;
import io.lockstep.model.Limits;
import io.lockstep.model.change.Reading;
import io.lockstep.model.input.PathResolver;
import io.lockstep.model.input.TextPaths;
import io.lockstep.model.json.JsonWriter;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Leaf;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import io.lockstep.model.tree.Value;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * A check, resolved against the model of one target. It never passes for lack of data: whatever it
 * cannot judge is a {@link CheckProblem}. Immutable.
 */
public final class ResolvedCheck {
  /** How many of the model's leaves a path with the elements * or ... may match. Each is a read. */
  private static final int MAX_PATTERNS = 32;

  /** How many leaves one check may watch on one target, since the log holds their baseline. */
  private static final int MAX_LEAVES = 50_000;

  /** The leaves that a check watches on a target, with the values that they had before a wave. */
  public record Watched(Branch values, int leaves) {}

  /** A path with the element ... searches the model, which is too slow to do for every target. */
  private record ResolvedPaths(Cache<String, List<Path>> byText) {}

  private final Check check;
  private final String target;
  private final Schema schema;
  private final Map<Path, Condition> conditions = new TreeMap<>();

  /** Throws if the model lacks the path, or the condition does not fit it. */
  public ResolvedCheck(Check check, String target, Schema schema) throws BadInput {
    this.check = check;
    this.target = target;
    this.schema = schema;
    List<Path> patterns = resolve(schema, check.getPath());
    if (patterns.size() > MAX_PATTERNS) {
      throw new BadInput(
          check.getPath() + ": it is " + Limits.over(MAX_PATTERNS, "matches in the model"));
    }
    for (Path pattern : patterns) {
      requireWatchable(pattern);
      conditions.put(pattern, Condition.of(check, schema, pattern));
    }
  }

  private static List<Path> resolve(Schema schema, String path) throws BadInput {
    Cache<String, List<Path>> known =
        schema.derived(
                ResolvedPaths.class,
                unused -> new ResolvedPaths(CacheBuilder.newBuilder().maximumSize(256).build()))
            .byText;
    List<Path> patterns = known.getIfPresent(path);
    if (patterns == null) {
      patterns = PathResolver.read(schema, PathResolver.NO_PREFIX, TextPaths.parse(path));
      known.put(path, patterns);
    }
    return patterns;
  }

  private void requireWatchable(Path pattern) throws BadInput {
    SchemaNode leaf = schema.require(pattern);
    if (!leaf.hasType()) {
      throw new BadInput(pattern + ": a check needs the path of a leaf");
    }
    if (leaf.secret()) {
      throw new BadInput(pattern + ": a check cannot watch a secret");
    }
    if (pattern.steps().stream().anyMatch(step -> step.name().isList() && !step.isEntry())) {
      throw new BadInput(pattern + ": the entries of a list without keys cannot be compared");
    }
  }

  /** The paths to read. Their keys may be wildcards. */
  public List<Path> patterns() {
    return List.copyOf(conditions.keySet());
  }

  /**
   * Takes a baseline from a reading. It also evaluates the condition once, so that an expression
   * that does not suit the values stops the rollout before the wave is sent.
   */
  public Watched baseline(Reading reading) throws CheckProblem {
    requireMatch(reading);
    Branch values = Branch.EMPTY;
    int leaves = 0;
    for (Map.Entry<Path, Condition> each : conditions.entrySet()) {
      Condition condition = each.getValue();
      // A value that does not fit the model is not the value that must stay.
      Optional<Reading.Gap> gap =
          gapsAt(reading, each.getKey()).stream()
              .filter(one -> !(condition instanceof Condition.Stays && isMisfitLeaf(one)))
              .findFirst();
      if (gap.isPresent()) {
        throw unread(gap.get());
      }
      for (Path path : Trees.match(reading.root(), each.getKey())) {
        Value value = value(reading.root(), path);
        if (value != null && condition.watches(value)) {
          holds(condition, path, value, value);
          values = Trees.put(values, path, new Leaf(value, 0), 0);
          leaves++;
        }
      }
    }
    if (leaves > MAX_LEAVES) {
      throw noData(check.getPath(), "it is " + Limits.over(MAX_LEAVES, "leaves on one target"));
    }
    return new Watched(values, leaves);
  }

  /** Throws unless the check holds for every leaf. A failure is reported before a lack of data. */
  public void compare(Branch baseline, Reading reading) throws CheckProblem {
    requireMatch(reading);
    CheckProblem unjudged = null;
    for (Map.Entry<Path, Condition> each : conditions.entrySet()) {
      Set<Path> paths = new TreeSet<>(Trees.match(baseline, each.getKey()));
      paths.addAll(Trees.match(reading.root(), each.getKey()));
      for (Path path : paths) {
        try {
          compare(each.getValue(), path, value(baseline, path), reading);
        } catch (CheckProblem problem) {
          if (problem.isFailed()) {
            throw problem;
          }
          unjudged = unjudged == null ? problem : unjudged;
        }
      }
    }
    if (unjudged != null) {
      throw unjudged;
    }
  }

  private void compare(Condition condition, Path path, @Nullable Value before, Reading reading)
      throws CheckProblem {
    Value after = value(reading.root(), path);
    List<Reading.Gap> gaps = after == null ? gapsAt(reading, path) : List.of();
    if (!gaps.isEmpty()) {
      throw unread(gaps.get(0));
    }
    if (after == null || !holds(condition, path, before, after)) {
      throw failed(path, before, after);
    }
  }

  private boolean holds(Condition condition, Path path, @Nullable Value before, Value after)
      throws CheckProblem {
    try {
      return condition.holds(before, after);
    } catch (BadInput unusable) {
      throw noData(
          TextPaths.format(schema, path),
          before == null
              ? "it has no baseline, since it is new"
              : String.join("; ", unusable.reasons()));
    }
  }

  private void requireMatch(Reading reading) throws CheckProblem {
    if (patterns().stream().anyMatch(pattern -> !Trees.match(reading.root(), pattern).isEmpty())) {
      return;
    }
    throw patterns().stream()
        .flatMap(pattern -> gapsAt(reading, pattern).stream())
        .findFirst()
        .map(this::unread)
        .orElseGet(() -> noData(check.getPath(), "it matches nothing on the device"));
  }

  private static List<Reading.Gap> gapsAt(Reading reading, Path leaf) {
    return reading.gaps().stream()
        .filter(gap -> gap.path().covers(leaf) || mayContain(gap.path(), leaf))
        .toList();
  }

  /** Whether a subtree may hold leaves that a pattern matches. */
  private static boolean mayContain(Path subtree, Path pattern) {
    int depth = subtree.steps().size();
    if (depth == 0 || depth > pattern.steps().size()) {
      return false;
    }
    Path way = pattern.prefix(depth);
    return (subtree.last().isEntry() ? way : way.entry(subtree.last().key())).covers(subtree);
  }

  private static boolean isMisfitLeaf(Reading.Gap gap) {
    return gap.cause() == Reading.Cause.MISFIT && gap.path().holdsValue();
  }

  private static @Nullable Value value(Branch root, Path path) {
    return Trees.find(root, path) instanceof Leaf leaf ? leaf.value() : null;
  }

  private CheckProblem failed(Path path, @Nullable Value before, @Nullable Value after) {
    RolloutFailure.Builder failure = failure(Cause.CHECK_FAILED, TextPaths.format(schema, path));
    failure.setBefore(json(path, before)).setAfter(json(path, after));
    String message =
        "check '%s' failed on %s: %s was %s, and is now %s"
            .formatted(
                check.getName(),
                target,
                failure.getPath(),
                before == null ? "absent" : failure.getBefore(),
                after == null ? "absent" : failure.getAfter());
    return new CheckProblem(failure.setMessage(message));
  }

  private CheckProblem unread(Reading.Gap gap) {
    return noData(gap.path().isRoot() ? check.getPath() : gap.path().toString(), gap.reason());
  }

  private CheckProblem noData(String path, String reason) {
    String message =
        "check '%s' has no data on %s: %s: %s".formatted(check.getName(), target, path, reason);
    return new CheckProblem(failure(Cause.NO_DATA, path).setMessage(message));
  }

  private RolloutFailure.Builder failure(Cause cause, String path) {
    return RolloutFailure.newBuilder()
        .setCause(cause)
        .setCheck(check.getName())
        .setTarget(target)
        .setPath(path);
  }

  private static String json(Path path, @Nullable Value value) {
    return value == null ? "" : JsonWriter.ietf(path, new Leaf(value, 0));
  }
}
