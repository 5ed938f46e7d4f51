package io.lockstep.controller.log;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.SortedMap;
import java.util.function.Consumer;

/** Opens logs of one make. */
public interface LogEngine {
  /**
   * @param folder the engine's own, on this node
   * @param address where the log listens on this node
   * @param founders a new cluster's members with their addresses; none for a node that waits to be
   *     added to a running one. A folder that holds a log already knows better.
   * @param electionTimeout how long a follower lets the leader be silent, at least
   * @param snapshotEvery the most appends between two snapshots
   */
  record Settings(
      Path folder,
      String node,
      String address,
      SortedMap<String, String> founders,
      Duration electionTimeout,
      int snapshotEvery) {}

  /**
   * @param onFailure told, in words for the operator, if the log cannot go on
   */
  ReplicatedLog open(Settings settings, Machine machine, Consumer<Throwable> onFailure)
      throws IOException;
}
