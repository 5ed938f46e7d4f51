package io.lockstep.model.change;

import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Leaf;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import io.lockstep.model.tree.Value;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The result of one read of a device. A value in {@code root} is on the device. Any other value is
 * known to be absent only if it is inside {@code paths} and outside every gap.
 *
 * @param root the values that fit the model, with the writer 0
 * @param paths the subtrees that were requested, which can be more than the caller named
 * @param gaps the places in those subtrees where {@code root} may be incomplete
 * @param skipped a limited number of one-line messages that describe the gaps
 */
public record Reading(Branch root, PathSet paths, List<Gap> gaps, List<String> skipped) {
  /**
   * A subtree in which a read may have missed values, so that it does not prove their absence.
   *
   * @param path for a node that the model lacks, the last step has the kind {@code ANYDATA}
   * @param reason a message that contains neither the path nor a secret
   * @param content for a {@link Cause#MISFIT}, the device's own JSON for the path; null if that
   *     JSON could not be written back unchanged
   */
  public record Gap(Path path, Cause cause, String reason, Value.@Nullable Json content) {
    public Gap(Path path, Cause cause, String reason) {
      this(path, cause, reason, null);
    }
  }

  public enum Cause {
    /** The read failed, or nothing in its answer was understood. */
    UNREAD,
    /** The device answered NOT_FOUND, and has not yet shown that it gives any other answer. */
    NOT_FOUND,
    /** The device holds a value that does not fit the model, or shows only a mask such as "***". */
    MISFIT
  }

  /** A reading of a whole configuration, with no gaps. */
  public static Reading whole(Branch root) {
    return new Reading(root, PathSet.ALL, List.of(), List.of());
  }

  public PathSet gapPaths(Predicate<Gap> which) {
    return PathSet.of(gaps.stream().filter(which).map(Gap::path).toList());
  }

  /** Whether some part could not be read, as opposed to being read and not fitting the model. */
  public boolean hasUnread() {
    return gaps.stream().anyMatch(gap -> gap.cause() != Cause.MISFIT);
  }

  /** Returns the values plus the device's own JSON for each misfit that can be written back. */
  public Branch withMisfits() {
    Branch all = root;
    for (Gap gap : gaps) {
      if (gap.content() != null && gap.path().holdsValue()) {
        all = Trees.put(all, gap.path(), new Leaf(gap.content(), 0), 0);
      }
    }
    return all;
  }

  /** Narrows the reading to some of its subtrees and their ancestor entries. */
  public Reading of(PathSet some) {
    List<Gap> inside = gaps.stream().filter(gap -> some.overlaps(gap.path())).toList();
    return new Reading(Subtrees.along(root, some), some, inside, List.of());
  }

  /** A reading in which none of the paths could be read. */
  public static Reading failed(List<Path> paths, String reason) {
    PathSet asked = PathSet.of(paths);
    return new Reading(
        Branch.EMPTY,
        asked,
        asked.paths().stream().map(path -> new Gap(path, Cause.UNREAD, reason)).toList(),
        List.of());
  }
}
