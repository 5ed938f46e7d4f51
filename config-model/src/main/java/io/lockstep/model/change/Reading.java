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
 * What one read of a device showed. A value in {@code root} is on the device. A value that is not
 * in it is known to be absent only inside {@code paths} and outside every gap.
 *
 * @param root the values that fit the model, with the writer 0
 * @param paths the subtrees that were asked for, which can be more than the caller named
 * @param gaps every place in those subtrees that {@code root} does not tell the whole truth about
 * @param skipped the gaps in words, one line each, up to a bound
 */
public record Reading(Branch root, PathSet paths, List<Gap> gaps, List<String> skipped) {
  /**
   * A subtree about which a read proves nothing beyond the values that it gave.
   *
   * @param path for a node that the model lacks, its last step has the kind {@code ANYDATA}
   * @param reason in words, without the path and without a secret
   * @param content for a {@link Cause#MISFIT}, what the device holds at the path, as it wrote it;
   *     null if that could not be written back as it is
   */
  public record Gap(Path path, Cause cause, String reason, Value.@Nullable Json content) {
    public Gap(Path path, Cause cause, String reason) {
      this(path, cause, reason, null);
    }
  }

  public enum Cause {
    /** The read failed, or nothing in its answer was understood. */
    UNREAD,
    /** The device says that nothing is there, and has not shown that it ever says otherwise. */
    NOT_FOUND,
    /** The device holds something there that the model cannot take, or shows only a mask of it. */
    MISFIT
  }

  /** A whole configuration, all of it understood. */
  public static Reading whole(Branch root) {
    return new Reading(root, PathSet.ALL, List.of(), List.of());
  }

  public PathSet gapPaths(Predicate<Gap> which) {
    return PathSet.of(gaps.stream().filter(which).map(Gap::path).toList());
  }

  /** Whether some part went unread, as opposed to being shown and not fitting the model. */
  public boolean hasUnread() {
    return gaps.stream().anyMatch(gap -> gap.cause() != Cause.MISFIT);
  }

  /** The values, and beside them each misfit that can be written back, as the device wrote it. */
  public Branch withMisfits() {
    Branch all = root;
    for (Gap gap : gaps) {
      if (gap.content() != null && gap.path().holdsValue()) {
        all = Trees.put(all, gap.path(), new Leaf(gap.content(), 0), 0);
      }
    }
    return all;
  }

  /** What it says about some of its subtrees, and about the entries on the way to them. */
  public Reading of(PathSet some) {
    List<Gap> inside = gaps.stream().filter(gap -> some.overlaps(gap.path())).toList();
    return new Reading(Subtrees.along(root, some), some, inside, List.of());
  }

  /** A read that showed nothing. */
  public static Reading failed(List<Path> paths, String reason) {
    PathSet asked = PathSet.of(paths);
    return new Reading(
        Branch.EMPTY,
        asked,
        asked.paths().stream().map(path -> new Gap(path, Cause.UNREAD, reason)).toList(),
        List.of());
  }
}
