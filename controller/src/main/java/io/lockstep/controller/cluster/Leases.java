package io.lockstep.controller.cluster;

import io.lockstep.api.log.Command;
import io.lockstep.api.log.Lease;
import io.lockstep.api.log.Result;
import io.lockstep.api.log.StoredMember;
import io.lockstep.controller.core.format.FormatLevel;
import io.lockstep.controller.core.state.State;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/**
 * Grants and expires the nodes' leases during one term of this leader. Owned by the pulse loop.
 *
 * <p>A lease counts from a moment at which the leader is proven to have led, because a majority
 * accepted a frame that it wrote afterwards. Every later leader has that frame, so a new leader
 * need only wait one lease from when it last received a frame. A node is recorded as not live,
 * which frees its targets, only after its lease has expired.
 */
final class Leases {

  private final LocalNode node;
  private final Sequencer sequencer;
  private final LeadershipProof leadershipProof;
  private final LeaseTiming timing;
  private final long firstVersion;

  /** Per node: when its lease has certainly expired, and (below) when it is declared not live. */
  private final Map<String, Long> leasedUntil = new HashMap<>();

  private final Map<String, Long> awaitedUntil = new HashMap<>();

  /**
   * Per node, the state version of its latest member record. Its lease is valid only once it has
   * replayed that version.
   */
  private final Map<String, Long> recordedAt = new HashMap<>();

  /** Nodes whose member record is being appended. They get no lease until it is in the log. */
  private final Set<String> changing = new HashSet<>();

  private long provenAt;
  private long lastPulse;
  private boolean proving;
  private CompletableFuture<Result> raising =
      CompletableFuture.completedFuture(Result.getDefaultInstance());

  /**
   * What this node knows about the change of leader.
   *
   * @param predecessor the previous leader, which has probably failed and so gets a shorter wait
   * @param lastProofBy the latest time from which a lease of an earlier leader can count
   * @param electedBy a time after this node's election and before its first entry
   */
  record LeaderChange(String predecessor, long lastProofBy, long electedBy) {}

  Leases(
      LocalNode node,
      Sequencer sequencer,
      LeadershipProof leadershipProof,
      State opened,
      LeaderChange change) {
    this.node = node;
    this.sequencer = sequencer;
    this.leadershipProof = leadershipProof;
    this.timing = node.timing();
    this.firstVersion = opened.version();
    this.provenAt = change.electedBy;
    this.lastPulse = node.pulse().nanos();
    boolean alone = node.log().members().size() == 1;
    long over = change.lastProofBy + timing.leaseWithMargin().toNanos();
    for (String id : opened.members().keys()) {
      leasedUntil.put(id, alone && id.equals(node.id()) ? change.electedBy : over);
      Duration grace =
          id.equals(change.predecessor) ? timing.heartbeat().multipliedBy(2) : timing.nodeTimeout();
      awaitedUntil.put(id, lastPulse + Math.max(grace.toNanos(), over - lastPulse));
    }
  }

  Lease heartbeat(StoredMember member) {
    String id = member.getId();
    long now = node.pulse().nanos();
    StoredMember known = node.replica().state().members().get(id);
    boolean earlierRunMayWrite =
        known != null
            && known.getIncarnation() != member.getIncarnation()
            && now - leasedUntil.getOrDefault(id, now) < 0;
    if (!node.log().members().containsKey(id)) {
      return Lease.getDefaultInstance();
    }
    awaitedUntil.put(id, now + timing.nodeTimeout().toNanos());
    if (changing.contains(id) || earlierRunMayWrite) {
      return Lease.getDefaultInstance();
    }
    if (!member.equals(known)) {
      record(id, Command.newBuilder().setMember(member));
      raiseFormat(member);
      return Lease.getDefaultInstance();
    }
    leasedUntil.put(id, now + timing.leaseWithMargin().toNanos());
    return Lease.newBuilder()
        .setMillis(Math.max(0, timing.lease().minusNanos(now - provenAt).toMillis()))
        .setVersion(recordedAt.getOrDefault(id, firstVersion))
        .build();
  }

  void pulse() {
    long now = node.pulse().nanos();
    long gap = now - lastPulse;
    lastPulse = now;
    if (gap > timing.heartbeat().toNanos()) {
      // This node was paused itself, so heartbeats may be waiting unread. Extend the timeouts.
      awaitedUntil.replaceAll((id, until) -> until + gap);
    }
    if (!proving && now - provenAt >= timing.heartbeat().toNanos()) {
      prove(now);
    }
    for (StoredMember member : node.replica().state().members().values()) {
      String id = member.getId();
      if (changing.contains(id)) {
        continue;
      }
      if (member.getLive() && now - awaitedUntil.getOrDefault(id, now) > 0) {
        record(id, Command.newBuilder().setMember(member.toBuilder().setLive(false)));
      } else if (!member.getLive() && !node.log().members().containsKey(id)) {
        record(id, Command.newBuilder().setRemoveMember(id));
      }
    }
    if (changing.isEmpty()) {
      raiseFormat(StoredMember.getDefaultInstance());
    }
  }

  /**
   * Raises the format level once every member of the log has reported that it reads a later format.
   *
   * @param arriving a member whose record has just been submitted, and is not in the state yet
   */
  private void raiseFormat(StoredMember arriving) {
    State state = node.replica().state();
    if (state.format() == State.FORMAT || !raising.isDone()) {
      return;
    }
    int level = State.FORMAT;
    for (String id : node.log().members().keySet()) {
      StoredMember member = id.equals(arriving.getId()) ? arriving : state.members().get(id);
      level = Math.min(level, member == null ? 0 : FormatLevel.of(member));
    }
    if (level > state.format()) {
      raising = sequencer.submit(Command.newBuilder().setRaiseFormat(level).build());
    }
  }

  private void prove(long start) {
    proving = true;
    leadershipProof
        .prove()
        .whenCompleteAsync(
            (done, failure) -> {
              proving = false;
              if (failure == null && !sequencer.isOver()) {
                provenAt = start;
              }
            },
            node.pulse());
  }

  /**
   * Appends a member record. A failure needs no handling: it ends the sequencer and these leases.
   */
  private void record(String id, Command.Builder command) {
    changing.add(id);
    sequencer
        .submit(command.build())
        .thenAcceptAsync(
            result -> {
              recordedAt.put(id, Math.max(firstVersion, result.getVersion()));
              changing.remove(id);
            },
            node.pulse());
  }
}
