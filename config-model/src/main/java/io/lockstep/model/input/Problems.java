package io.lockstep.model.input;

import io.lockstep.model.BadInput;
import io.lockstep.model.BadInput.Kind;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.tree.Key;
import io.lockstep.model.tree.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What is wrong with one value. Paths are spelled last, since an entry's keys may come late. */
final class Problems {
  /** A node that is being read. */
  static final class Place {
    final @Nullable Place parent;
    final SchemaNode schema;
    Key key = Key.NONE;
    boolean hasBadKey;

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

  private final Path base;
  private final int most;
  private final List<Problem> found = new ArrayList<>();
  private int untold;

  /**
   * @param base the path of the place that has no parent
   * @param most how many are put into words
   */
  Problems(Path base, int most) {
    this.base = base;
    this.most = most;
  }

  /**
   * @param line 0 where lines mean nothing
   */
  void add(Place place, int line, Kind kind, Supplier<String> reason) {
    if (found.size() < most) {
      found.add(new Problem(place, line, kind, reason.get()));
    } else {
      untold++;
    }
  }

  /** What ended the reading is told even after too many others. */
  void addLast(Place place, String reason) {
    found.add(new Problem(place, 0, Kind.INVALID, reason));
  }

  List<String> lines() {
    List<String> lines = new ArrayList<>();
    for (Problem problem : found) {
      String line = problem.line > 0 ? "line " + problem.line + ": " : "";
      lines.add(line + problem.place.path(base) + ": " + problem.reason);
    }
    if (untold > 0) {
      lines.add("and " + untold + " more");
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
