package io.lockstep.controller.core.state;

import com.google.protobuf.Timestamp;
import io.lockstep.api.log.Confirmation;
import io.lockstep.api.log.Entry;
import io.lockstep.api.log.StoredCluster;
import io.lockstep.api.log.StoredMember;
import io.lockstep.api.log.StoredModel;
import io.lockstep.model.tree.SortedTree;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The replicated state: the result of replaying the log. It is immutable, and equal on all nodes at
 * the same version.
 *
 * @param version how many entries have taken effect
 * @param time the time of the latest entry on the cluster's clock, which counts elapsed
 *     milliseconds. All stored times are on that clock, and are shown through {@link #timeOfDay}.
 * @param termFloor the highest term of any removed target; the terms of new targets start above it
 * @param load per node, the number of targets that it is master of or is about to take over
 * @param open the unfinished transactions
 * @param history the finished transactions that are still retained
 * @param unconfirmed the transactions that need confirmation
 * @param consumers per event consumer, the last sequence number that it acknowledged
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
    Rollouts rollouts,
    IdempotencyKeys keys) {

  /** The latest format of entries and snapshots that this release reads. */
  public static final int FORMAT = 2;

  public static final State EMPTY = new StateBuilder().state();

  /** The format that the cluster writes, which every member reads. */
  public int format() {
    return Math.max(1, cluster.getFormat());
  }

  /** A time on the cluster's clock, past or future, in milliseconds since 1970. */
  public long timeOfDay(long millis) {
    return ClockOffsets.timeOfDay(cluster, millis);
  }

  /** A time on the cluster's clock, as the APIs show it. */
  public Timestamp timestamp(long millis) {
    return EventOutbox.timestamp(timeOfDay(millis));
  }

  public boolean isCreated() {
    return !cluster.getId().isEmpty();
  }

  public @Nullable Transaction transaction(long index) {
    Transaction transaction = open.get(index);
    return transaction != null ? transaction : history.get(index);
  }

  /** Returns a transaction, and throws if it is no longer retained. */
  public Transaction require(long index) {
    Transaction transaction = open.get(index);
    return transaction != null ? transaction : history.require(index);
  }

  /** The target of a transaction's proposal, or null if that target has since been removed. */
  public @Nullable Target targetOf(long index, String name) {
    Target target = targets.get(name);
    return target != null && target.stored().getAddedAfter() < index ? target : null;
  }

  /** A copy with only these targets, for a caller who may not see the others. */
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
        rollouts,
        keys);
  }

  public int loadOf(String node) {
    return Objects.requireNonNullElse(load.get(node), 0);
  }

  /** The state after an entry. An entry that was decided on another version is ignored. */
  public State replay(Entry entry) {
    if (entry.getVersion() != version) {
      return this;
    }
    Replay replay = new Replay(this, entry.getTime());
    entry.getRecordsList().forEach(replay::apply);
    return replay.state();
  }
}
