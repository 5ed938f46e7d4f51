package io.lockstep.controller.core.state;

import io.lockstep.api.log.Confirmation;
import io.lockstep.api.log.Entry;
import io.lockstep.api.log.StoredCluster;
import io.lockstep.api.log.StoredMember;
import io.lockstep.api.log.StoredModel;
import io.lockstep.model.tree.SortedTree;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Everything that the log has decided. Immutable; the same on every node at the same version.
 *
 * @param version how many entries have taken effect
 * @param time that of the latest entry, in milliseconds since 1970
 * @param termFloor the highest term of any removed target, which new targets start above
 * @param load per node, the targets that it is master of or is being handed
 * @param open the transactions that have not finished
 * @param history the finished ones that are still kept
 * @param unconfirmed the transactions that need confirmation
 * @param consumers per consumer of events, the last sequence that it acknowledged
 */
public record State(
    long version,
    long time,
    StoredCluster cluster,
    long lastTransaction,
    long termFloor,
    SortedTree<String, StoredMember> members,
    SortedTree<String, Integer> load,
    SortedTree<String, StoredModel> models,
    SortedTree<String, Target> targets,
    SortedTree<Long, Transaction> open,
    SortedTree<Long, Transaction> history,
    HeapUsage heapUsage,
    SortedTree<Long, Confirmation> unconfirmed,
    EventOutbox events,
    SortedTree<String, Long> consumers,
    IdempotencyKeys keys) {

  /** The latest format of entries and snapshots that this release reads. */
  public static final int FORMAT = 2;

  public static final State EMPTY = new StateBuilder().state();

  /** The format that the cluster writes, which every member reads. */
  public int format() {
    return Math.max(1, cluster.getFormat());
  }

  public boolean isCreated() {
    return !cluster.getId().isEmpty();
  }

  public @Nullable Transaction transaction(long index) {
    Transaction transaction = open.get(index);
    return transaction != null ? transaction : history.get(index);
  }

  /** A transaction that must still be kept. */
  public Transaction require(long index) {
    Transaction transaction = open.get(index);
    return transaction != null ? transaction : history.require(index);
  }

  /** The target of a transaction's proposal, unless it has been removed since. */
  public @Nullable Target targetOf(long index, String name) {
    Target target = targets.get(name);
    return target != null && target.stored().getAddedAfter() < index ? target : null;
  }

  /** For showing to a caller who may see only these targets. */
  public State withTargets(SortedTree<String, Target> some) {
    return new State(
        version,
        time,
        cluster,
        lastTransaction,
        termFloor,
        members,
        load,
        models,
        some,
        open,
        history,
        heapUsage,
        unconfirmed,
        events,
        consumers,
        keys);
  }

  public int loadOf(String node) {
    return Objects.requireNonNullElse(load.get(node), 0);
  }

  /** The state after an entry; this very state if the entry was decided on another. */
  public State replay(Entry entry) {
    if (entry.getVersion() != version) {
      return this;
    }
    Replay replay = new Replay(this, entry.getTime());
    entry.getRecordsList().forEach(replay::apply);
    return replay.state();
  }
}
