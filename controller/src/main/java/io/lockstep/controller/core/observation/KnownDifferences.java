package io.lockstep.controller.core.observation;

import io.lockstep.api.log.Differences;
import io.lockstep.api.log.Link;
import io.lockstep.api.log.LogRecord;
import io.lockstep.api.log.Report;
import io.lockstep.controller.core.format.FormatLevel;
import io.lockstep.controller.core.format.RecordFactory;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.model.change.OperationReader;
import io.lockstep.model.change.OperationWriter;
import io.lockstep.model.change.PathSet;
import io.lockstep.model.tree.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Tracks where a target's device is known to differ from its intent. */
public final class KnownDifferences {
  /** The list is short, because it is only for display and is stored for every target. */
  public static final int PATHS_LISTED = 20;

  private static final int MOST_OWN_VALUES = 4_096;

  private KnownDifferences() {}

  /** The first few paths at which a device is known to differ. */
  public static List<String> paths(Target target) {
    return Stream.of(
            unrestored(target).stream().map(Path::toString),
            target.link().getSync() == Link.Sync.REFUSED
                ? target.link().getRefusedPathsList().stream()
                : Stream.<String>empty(),
            target.stored().getDifferences().getDriftedPathsList().stream())
        .flatMap(paths -> paths)
        .distinct()
        .limit(PATHS_LISTED)
        .toList();
  }

  /** The paths whose restore the device refused, and that have not been corrected since. */
  public static List<Path> unrestored(Target target) {
    return OperationReader.readPaths(target.stored().getDifferences().getUnrestoredPaths());
  }

  /** Whether the report of a drift check would change anything. */
  public static boolean wouldChange(State state, Target target, Report report) {
    return report.getDrifted() != target.stored().getDrifted()
        || !checked(state, target, report).isEmpty();
  }

  /** The records that follow from a drift check. */
  public static List<LogRecord> checked(State state, Target target, Report report) {
    Differences.Builder next =
        target.stored().getDifferences().toBuilder()
            .clearDriftedPaths()
            .addAllDriftedPaths(report.getDifferingPathsList());
    Set<Path> agreed = new TreeSet<>(OperationReader.readPaths(report.getAgreedPaths()));
    return changed(state, target, unrestored(target, next, agreed::contains, List.of()), report);
  }

  /**
   * The records that follow from a Set that the device has answered.
   *
   * @param written the paths that the Set corrected
   * @param refused the paths of a restore that the device refused
   */
  public static List<LogRecord> answered(
      State state, Target target, Report report, Supplier<List<Path>> written, List<Path> refused) {
    Differences known = target.stored().getDifferences();
    if (known.getUnrestoredPaths().isEmpty()
        && refused.isEmpty()
        && report.getOwnValuesCount() == 0) {
      return List.of();
    }
    return changed(
        state,
        target,
        unrestored(target, known.toBuilder(), PathSet.of(written.get())::covers, refused),
        report);
  }

  private static Differences.Builder unrestored(
      Target target, Differences.Builder next, Predicate<Path> ended, List<Path> added) {
    Set<Path> paths = new TreeSet<>(unrestored(target));
    paths.removeIf(ended);
    paths.addAll(added);
    return next.setUnrestoredPaths(OperationWriter.writePaths(List.copyOf(paths)));
  }

  /** If there are too many own values, the oldest are dropped. */
  private static List<LogRecord> changed(
      State state, Target target, Differences.Builder next, Report report) {
    Set<Long> own = new LinkedHashSet<>(next.getOwnValuesList());
    report.getEndedOwnValuesList().forEach(own::remove);
    own.addAll(report.getOwnValuesList());
    Differences differences =
        next.clearOwnValues()
            .addAllOwnValues(own.stream().skip(Math.max(0, own.size() - MOST_OWN_VALUES)).toList())
            .build();
    return state.format() < FormatLevel.DIFFERENCES
            || differences.equals(target.stored().getDifferences())
        ? List.of()
        : List.of(
            RecordFactory.target(target.name(), change -> change.setDifferences(differences)));
  }
}
