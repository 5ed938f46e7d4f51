package io.lockstep.controller.core.state;

import io.lockstep.api.log.ClockOffset;
import io.lockstep.api.log.LogRecord;
import io.lockstep.api.log.StoredCluster;
import java.util.ArrayList;
import java.util.List;

/**
 * Relates the cluster's clock, which counts elapsed time, to the time of day. The two move apart
 * while all nodes are down, and when a leader's wall clock jumps. The log records each new
 * difference, so a stored time is shown as the time of day that the leader had at that moment.
 */
public final class ClockOffsets {
  /** A smaller change of the difference is not worth a record. */
  public static final long TOLERANCE_MILLIS = 100;

  static final int MOST_KEPT = 128;

  private ClockOffsets() {}

  /** The records, if any, that make the state's current time show as this time of day. */
  public static List<LogRecord> align(State state, long timeOfDay) {
    if (Math.abs(timeOfDay - state.timeOfDay(state.time())) <= TOLERANCE_MILLIS) {
      return List.of();
    }
    List<ClockOffset> offsets = new ArrayList<>(state.cluster().getClockOffsetsList());
    if (offsets.size() == MOST_KEPT) {
      offsets.remove(smallestStep(offsets));
    }
    offsets.add(
        ClockOffset.newBuilder()
            .setSince(state.time())
            .setMillis(timeOfDay - state.time())
            .build());
    StoredCluster.Builder cluster =
        state.cluster().toBuilder().clearClockOffsets().addAllClockOffsets(offsets);
    return List.of(LogRecord.newBuilder().setCluster(cluster).build());
  }

  public static long timeOfDay(StoredCluster cluster, long time) {
    for (int place = cluster.getClockOffsetsCount() - 1; place >= 0; place--) {
      ClockOffset offset = cluster.getClockOffsets(place);
      if (offset.getSince() <= time) {
        return time + offset.getMillis();
      }
    }
    return time;
  }

  /** The place of the offset whose removal changes the shown times least. */
  private static int smallestStep(List<ClockOffset> offsets) {
    int best = 0;
    long smallest = Long.MAX_VALUE;
    long previous = 0;
    for (int place = 0; place < offsets.size(); place++) {
      long step = Math.abs(offsets.get(place).getMillis() - previous);
      if (step < smallest) {
        smallest = step;
        best = place;
      }
      previous = offsets.get(place).getMillis();
    }
    return best;
  }
}
