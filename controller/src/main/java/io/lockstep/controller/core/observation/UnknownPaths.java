package io.lockstep.controller.core.observation;

import io.lockstep.api.log.LogRecord;
import io.lockstep.api.v1.Unknown;
import io.lockstep.controller.core.format.RecordFactory;
import io.lockstep.controller.core.state.Target;
import io.lockstep.model.change.Reading;
import io.lockstep.model.change.Reading.Gap;
import io.lockstep.model.tree.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** Maintains a target's list of the paths whose content on the device is unknown. */
public final class UnknownPaths {
  /** The list is short, because it is only for display and is stored for every target. */
  private static final int MOST = 20;

  private UnknownPaths() {}

  /** The gaps of a reading, plus the earlier gaps that lie outside the paths that it read. */
  public static List<Unknown> listed(List<Unknown> earlier, Reading reading) {
    List<Unknown> list = new ArrayList<>();
    reading.gaps().stream()
        .sorted(Comparator.comparing(Gap::cause).thenComparing(Gap::path))
        .limit(MOST)
        .forEach(
            gap ->
                list.add(
                    Unknown.newBuilder()
                        .setPath(gap.path().toString())
                        .setReason(gap.reason())
                        .build()));
    List<String> read =
        earlier.isEmpty()
            ? List.of()
            : reading.paths().paths().stream().map(Path::toString).toList();
    for (Unknown old : earlier) {
      if (list.size() < MOST
          && read.stream().noneMatch(path -> covers(path, old.getPath()))
          && list.stream().noneMatch(fresh -> fresh.getPath().equals(old.getPath()))) {
        list.add(old);
      }
    }
    list.sort(Comparator.comparing(Unknown::getPath));
    return list;
  }

  public static List<LogRecord> after(Target target, Reading reading) {
    return changed(target, listed(target.stored().getUnknownList(), reading));
  }

  public static List<LogRecord> changed(Target target, List<Unknown> list) {
    return list.equals(target.stored().getUnknownList())
        ? List.of()
        : List.of(
            RecordFactory.target(
                target.name(),
                change ->
                    change.setUnknown(LogRecord.UnknownPlaces.newBuilder().addAllPlaces(list))));
  }

  private static boolean covers(String above, String path) {
    return above.equals("/")
        || path.equals(above)
        || path.startsWith(above + "/")
        || path.startsWith(above + "[");
  }
}
