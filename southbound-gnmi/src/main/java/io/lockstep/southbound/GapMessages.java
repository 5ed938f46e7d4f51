package io.lockstep.southbound;

import io.lockstep.model.Limits;
import io.lockstep.model.change.PathSet;
import io.lockstep.model.change.Reading;
import io.lockstep.model.change.Reading.Cause;
import io.lockstep.model.change.Reading.Gap;
import io.lockstep.model.tree.Node.Branch;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** Turns a reading's gaps into messages that are safe to show. */
final class GapMessages {
  static final int MAX_LINES = Limits.ERRORS;

  private GapMessages() {}

  /** Builds a reading whose messages list unread paths before values that do not fit the model. */
  static Reading reading(Branch values, PathSet paths, List<Gap> gaps) {
    List<Gap> clipped =
        gaps.stream()
            .map(
                gap ->
                    new Gap(
                        gap.path(), gap.cause(), DeviceErrors.clip(gap.reason()), gap.content()))
            .toList();
    List<String> lines = new ArrayList<>();
    clipped.stream()
        .sorted(Comparator.comparing(gap -> gap.cause() == Cause.MISFIT))
        .limit(MAX_LINES)
        .forEach(gap -> lines.add(DeviceErrors.clip(gap.path() + ": " + gap.reason())));
    if (gaps.size() > MAX_LINES) {
      lines.add("and " + (gaps.size() - MAX_LINES) + " more");
    }
    return new Reading(values, paths, clipped, lines);
  }
}
