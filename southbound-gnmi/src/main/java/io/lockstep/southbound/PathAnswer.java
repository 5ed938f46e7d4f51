package io.lockstep.southbound;

import io.grpc.Status;
import io.lockstep.model.change.Reading;
import io.lockstep.model.change.Reading.Cause;
import io.lockstep.model.change.Reading.Gap;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import java.util.List;

/**
 * A device's answer for one requested path.
 *
 * @param values all that the call returned, which can reach beyond the path
 * @param gaps the gaps that overlap the path
 * @param failure the error if the kind is {@code FAILED}; otherwise OK
 */
record PathAnswer(Path path, Kind kind, Branch values, List<Gap> gaps, Status failure) {
  enum Kind {
    /** Something is there, or the device gave an empty tree for the root. */
    SHOWN,
    /** A well-formed answer with nothing in it. */
    EMPTY,
    /** The status NOT_FOUND, or an answer without any notification. */
    NOT_FOUND,
    FAILED
  }

  /**
   * @param hasValues whether any update of the answer had a value, if only an empty tree
   */
  static PathAnswer of(Path path, Reading reading, boolean hasValues) {
    List<Gap> gaps =
        reading.gaps().stream()
            .filter(gap -> path.covers(gap.path()) || gap.path().covers(path))
            .toList();
    for (Gap gap : gaps) {
      if (gap.cause() == Cause.UNREAD && gap.path().covers(path)) {
        return failed(path, Status.DATA_LOSS.withDescription(gap.reason()), gap.reason());
      }
    }
    boolean shown =
        path.isRoot() ? hasValues : !gaps.isEmpty() || Trees.find(reading.root(), path) != null;
    return new PathAnswer(path, shown ? Kind.SHOWN : Kind.EMPTY, reading.root(), gaps, Status.OK);
  }

  static PathAnswer notFound(Path path) {
    return new PathAnswer(path, Kind.NOT_FOUND, Branch.EMPTY, List.of(), Status.OK);
  }

  static PathAnswer failed(Path path, Status status, String reason) {
    List<Gap> gap = List.of(new Gap(path, Cause.UNREAD, reason));
    return new PathAnswer(path, Kind.FAILED, Branch.EMPTY, gap, status);
  }

  /**
   * Whether this answer is conclusive for a path at or below its own, so that no call could show
   * more.
   */
  boolean settles(Path below) {
    return kind == Kind.SHOWN
        && gaps.stream().noneMatch(gap -> gap.cause() != Cause.MISFIT && gap.path().covers(below));
  }

  /** Whether the device said, in one way or another, that nothing is there. */
  boolean claimsAbsence() {
    return kind == Kind.EMPTY || kind == Kind.NOT_FOUND;
  }
}
