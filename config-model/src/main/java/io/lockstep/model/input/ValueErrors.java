package io.lockstep.model.input;

import io.lockstep.model.BadInput;
import io.lockstep.model.BadInput.Kind;
import io.lockstep.model.change.Reading.Cause;
import io.lockstep.model.change.Reading.Gap;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.tree.Key;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Collects the errors in one value. Paths are built at the end, since an entry's keys may come
 * after the member that has an error.
 */
final class ValueErrors {
  /** A node that is being read. */
  static final class Place {
    final @Nullable Place parent;
    final SchemaNode schema;
    Key key = Key.NONE;
    boolean hasBadKey;

    /** The device's JSON for this leaf or leaf-list, if it does not fit and can be written back. */
    Value.@Nullable Json content;

    Place(@Nullable Place parent, SchemaNode schema) {
      this.parent = parent;
      this.schema = schema;
    }

    /** A place for one more entry of this list. */
    Place entry() {
      return new Place(parent, schema);
    }

    /**
     * @param base the path of the place that has no parent
     */
    Path path(Path base) {
      if (parent == null) {
        return key.isEmpty() ? base : base.entry(key);
      }
      return parent.path(base).child(schema.name(), key);
    }
  }

  private record Problem(Place place, int line, Kind kind, String reason) {}

  /** A member of a device's answer that the model lacks. */
  private record Unmodeled(Place parent, String member, Value.@Nullable Json content) {}

  /** Whether the value contained a node that proves that it belongs to this model. */
  boolean understood;

  private final Path base;
  private final int maxReported;
  private final List<Problem> found = new ArrayList<>();
  private final List<Unmodeled> unmodeled = new ArrayList<>(0);
  private int unreported;

  /**
   * @param base the path of the place that has no parent
   * @param maxReported how many errors get a message; the rest are only counted
   */
  ValueErrors(Path base, int maxReported) {
    this.base = base;
    this.maxReported = maxReported;
  }

  /**
   * @param line 0 if line numbers do not apply
   */
  void add(Place place, int line, Kind kind, Supplier<String> reason) {
    if (count() < maxReported) {
      found.add(new Problem(place, line, kind, reason.get()));
    } else {
      unreported++;
    }
  }

  /** Adds the error that ended the parsing, even if the limit on errors has been reached. */
  void addLast(Place place, String reason) {
    found.add(new Problem(place, 0, Kind.INVALID, reason));
  }

  void addUnmodeled(Place parent, String member, Value.@Nullable Json content) {
    if (count() < maxReported) {
      unmodeled.add(new Unmodeled(parent, member, content));
    } else {
      unreported++;
    }
  }

  int count() {
    return found.size() + unmodeled.size() + unreported;
  }

  /** Returns the errors in a device's response as gaps. Several gaps may have the same path. */
  List<Gap> gaps() {
    List<Gap> gaps = new ArrayList<>();
    for (Problem problem : found) {
      gaps.add(gap(problem.place.path(base), problem.reason, problem.place.content));
    }
    for (Unmodeled node : unmodeled) {
      Name name = Name.unmodeled(node.member, node.parent.schema.name().module());
      boolean named = !name.local().isEmpty() && !node.member.startsWith(":");
      Path path = node.parent.path(base).child(name);
      gaps.add(gap(path, ValueReader.UNMODELED, named ? node.content : null));
    }
    if (unreported > 0) {
      gaps.add(gap(base, "too much in it does not fit the model to be listed", null));
    }
    return gaps;
  }

  /** An entry without a usable key has no path, so its whole list becomes the gap. */
  private static Gap gap(Path path, String reason, Value.@Nullable Json content) {
    for (int i = 0; i < path.steps().size() - 1; i++) {
      Path.Step step = path.steps().get(i);
      if (step.name().isList() && !step.isEntry()) {
        String why =
            "in an entry that cannot be named, " + path.last().name().local() + ": " + reason;
        return new Gap(path.prefix(i + 1), Cause.MISFIT, why);
      }
    }
    return new Gap(path, Cause.MISFIT, reason, content);
  }

  private List<String> lines() {
    List<String> lines = new ArrayList<>();
    for (Problem problem : found) {
      String line = problem.line > 0 ? "line " + problem.line + ": " : "";
      lines.add(line + problem.place.path(base) + ": " + problem.reason);
    }
    if (unreported > 0) {
      lines.add("and " + unreported + " more");
    }
    return lines;
  }

  void throwIfAny() throws BadInput {
    if (!found.isEmpty()) {
      boolean alike = found.stream().map(Problem::kind).distinct().count() == 1;
      throw new BadInput(alike ? found.get(0).kind : Kind.INVALID, lines());
    }
  }
}
