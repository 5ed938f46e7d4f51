package io.lockstep.simulator;

import io.lockstep.api.gnmi.SetRequest;
import java.util.ArrayDeque;
import java.util.List;

/** The latest Sets that a device applied. Guarded by the {@link Datastore}'s lock. */
final class SetHistory {
  static final int MAX_SETS = 256;

  /** Shared evenly by a fleet's devices. Each device keeps its latest Set, whatever its size. */
  static final int MAX_FLEET_BYTES = 16 << 20;

  private final ArrayDeque<TakenSet> sets = new ArrayDeque<>(2);
  private final int maxBytes;
  private long bytes;
  private long total;
  private long empty;

  SetHistory(int devices) {
    maxBytes = MAX_FLEET_BYTES / devices;
  }

  void add(SetRequest set) {
    total++;
    TakenSet taken = new TakenSet(set);
    empty += taken.isEmpty() ? 1 : 0;
    sets.add(taken);
    bytes += set.getSerializedSize();
    while (sets.size() > MAX_SETS || (bytes > maxBytes && sets.size() > 1)) {
      bytes -= sets.remove().request().getSerializedSize();
    }
  }

  List<TakenSet> latest() {
    return List.copyOf(sets);
  }

  long empty() {
    return empty;
  }

  long total() {
    return total;
  }
}
