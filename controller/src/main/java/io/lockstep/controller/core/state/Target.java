package io.lockstep.controller.core.state;

import com.google.protobuf.ByteString;
import io.lockstep.api.log.Link;
import io.lockstep.api.log.Mastership;
import io.lockstep.api.log.StoredTarget;
import io.lockstep.api.v1.SyncState;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.model.change.Config;
import io.lockstep.model.change.OperationReader;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.SortedTree;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * A registered device and its configuration.
 *
 * <p>The configuration has two parts. The <i>settled</i> part can no longer be changed by an abort.
 * The <i>window</i> holds, for each proposal committed since, the configuration that results from
 * it. The committed values are the window's last configuration, and the applied values are that one
 * or an earlier one. An abort recomputes the window. Each configuration in the window includes the
 * values that were found on the device before the next proposal.
 *
 * @param queue the indexes of the proposals that have not finished Apply or Abort
 * @param serializable the unfinished serializable transactions that include this target
 * @param owed the paths on which the device may differ from the applied values, and which the
 *     master must therefore write
 * @param found the values read from the device just before a proposal, by the proposal's index.
 *     They are kept while an abort of an earlier proposal may need them.
 */
public record Target(
    StoredTarget stored,
    Config settled,
    SortedTree<Long, Config> window,
    SortedTree<Long, Boolean> queue,
    SortedTree<Long, Boolean> serializable,
    SortedTree<Path, Boolean> owed,
    SortedTree<Long, ByteString> found) {

  static Target of(StoredTarget stored, Config settled) {
    return new Target(
        stored,
        settled,
        SortedTree.empty(),
        SortedTree.empty(),
        SortedTree.empty(),
        SortedTree.empty(),
        SortedTree.empty());
  }

  /** A new target with the same settings, and no configuration, master or term yet. */
  public Target asAdded() {
    return of(
        StoredTarget.newBuilder().setRegistration(stored.getRegistration()).build(), Config.EMPTY);
  }

  public TargetSpec spec() {
    return stored.getRegistration().getSpec();
  }

  public String name() {
    return spec().getName();
  }

  public Mastership mastership() {
    return stored.getMastership();
  }

  public String master() {
    return mastership().getMaster();
  }

  public long term() {
    return mastership().getTerm();
  }

  public Link link() {
    return stored.getLink();
  }

  /** Whether the device's configuration was ever imported. */
  public boolean wasImported() {
    return stored.getFirstImport() != 0;
  }

  public Config committed() {
    return through(Long.MAX_VALUE - 1);
  }

  public long committedIndex() {
    return indexThrough(Long.MAX_VALUE - 1);
  }

  public Config applied() {
    return through(stored.getAppliedIndex());
  }

  /** The configuration after the window's proposals up to and including this index. */
  public Config through(long index) {
    int count = window.rank(index + 1);
    return count == 0 ? settled : window.values().get(count - 1);
  }

  /**
   * Adds to a proposal's result the values found on the device before the window's next proposal.
   */
  public Config withLaterFindings(Config result, long index) {
    return withLaterFindings(result, index, index);
  }

  /**
   * Adds the values found for indexes above {@code after}, up to and including the window's first
   * proposal above {@code beyond}.
   */
  Config withLaterFindings(Config start, long beyond, long after) {
    int next = window.rank(beyond + 1);
    long last = next < window.size() ? window.keys().get(next) : Long.MAX_VALUE;
    Config config = start;
    for (int place = found.rank(after + 1);
        place < found.size() && found.keys().get(place) <= last;
        place++) {
      config =
          config.apply(OperationReader.read(found.values().get(place), -found.keys().get(place)));
    }
    return config;
  }

  long indexThrough(long index) {
    int count = window.rank(index + 1);
    return count == 0 ? stored.getSettledIndex() : window.keys().get(count - 1);
  }

  /** The index of the first proposal in the queue, or 0 if the queue is empty. */
  public long head() {
    return queue.isEmpty() ? 0 : queue.keys().get(0);
  }

  /** Whether the device has been sent all that it should hold. */
  public boolean isIdle() {
    return queue.isEmpty() && owed.isEmpty();
  }

  /** Whether the device is known to differ from the intent, apart from changes still to be sent. */
  public boolean differs() {
    return stored.getDrifted() > 0
        || !stored.getRestoreRefusal().isEmpty()
        || link().getSync() == Link.Sync.REFUSED;
  }

  /**
   * The device's reason for refusing a restore, or empty once all of the restore's paths are
   * correct.
   */
  String activeRestoreRefusal() {
    return stored.getDifferences().getUnrestoredPaths().isEmpty() ? "" : stored.getRestoreRefusal();
  }

  public SyncState syncState(boolean paused) {
    if (paused) {
      return SyncState.SYNC_STATE_PAUSED;
    }
    if (!link().getSilence().isEmpty()) {
      return SyncState.SYNC_STATE_UNREACHABLE;
    }
    return switch (link().getSync()) {
      case DONE -> SyncState.SYNC_STATE_SYNCHRONIZED;
      case REFUSED -> SyncState.SYNC_STATE_REFUSED;
      case NEEDED, UNRECOGNIZED -> SyncState.SYNC_STATE_SYNCHRONIZING;
    };
  }

  Target with(UnaryOperator<StoredTarget.Builder> change) {
    return new Target(
        change.apply(stored.toBuilder()).build(),
        settled,
        window,
        queue,
        serializable,
        owed,
        found);
  }

  Target withWindow(Config newSettled, SortedTree<Long, Config> newWindow) {
    SortedTree<Long, ByteString> needed = found;
    while (!needed.isEmpty() && newWindow.rank(needed.keys().get(0)) == 0) {
      needed = needed.remove(needed.keys().get(0));
    }
    return new Target(stored, newSettled, newWindow, queue, serializable, owed, needed);
  }

  /** Replaces the window's proposals. The caller must then recompute their configurations. */
  Target withWindowProposals(SortedTree<Long, Config> members) {
    return new Target(stored, settled, members, queue, serializable, owed, found);
  }

  Target withFound(SortedTree<Long, ByteString> newFound) {
    return new Target(stored, settled, window, queue, serializable, owed, newFound);
  }

  Target withQueued(long index, boolean queued) {
    return new Target(
        stored, settled, window, mark(queue, index, queued), serializable, owed, found);
  }

  Target withSerializable(long index, boolean unfinished) {
    return new Target(
        stored, settled, window, queue, mark(serializable, index, unfinished), owed, found);
  }

  Target withOwed(SortedTree<Path, Boolean> paths) {
    return new Target(stored, settled, window, queue, serializable, paths, found);
  }

  Target owing(List<Path> paths) {
    SortedTree<Path, Boolean> all = owed;
    for (Path path : paths) {
      all = all.put(path, true);
    }
    return withOwed(all);
  }

  Target notOwing(List<Path> paths) {
    SortedTree<Path, Boolean> rest = owed;
    for (Path path : paths) {
      rest = rest.remove(path);
    }
    Target target = withOwed(rest);
    return rest.isEmpty() ? target.with(StoredTarget.Builder::clearOwedTransactions) : target;
  }

  private static SortedTree<Long, Boolean> mark(
      SortedTree<Long, Boolean> set, long index, boolean in) {
    return in ? set.put(index, true) : set.remove(index);
  }
}
