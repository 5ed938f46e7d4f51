package io.lockstep.controller.core.command;

import io.lockstep.api.log.Command;
import io.lockstep.api.log.Confirmation;
import io.lockstep.api.log.LogRecord;
import io.lockstep.api.log.SnapshotItem;
import io.lockstep.api.log.StoredCluster;
import io.lockstep.api.log.StoredMember;
import io.lockstep.controller.core.format.FormatLevel;
import io.lockstep.controller.core.format.RecordFactory;
import io.lockstep.controller.core.state.State;
import java.util.ArrayList;
import java.util.List;

/** The commands about the cluster itself: creating it, resuming it, and recording its members. */
final class ClusterCommands {
  /**
   * Creates the cluster, from a backup if there is one. The old cluster may have run on after its
   * backup, but the new epoch puts all new election IDs above the old cluster's, so terms can
   * continue from the backup's values.
   */
  static List<LogRecord> create(State state, Command.Create create) {
    if (state.isCreated()) {
      return List.of();
    }
    StoredCluster.Builder cluster =
        StoredCluster.newBuilder().setId(create.getId()).setEpoch(state.time());
    List<LogRecord> records = new ArrayList<>();
    if (create.hasBackupHeader()) {
      SnapshotItem.Header old = create.getBackupHeader();
      cluster
          .setFormat(old.getCluster().getFormat())
          .addAllClientMasters(old.getCluster().getClientMastersList())
          .addAllClockOffsets(old.getCluster().getClockOffsetsList())
          .setPaused(true)
          .setEpoch(Math.max(state.time(), old.getCluster().getEpoch() + 1));
      if (old.getFormat() >= FormatLevel.ELAPSED_TIME) {
        records.add(LogRecord.newBuilder().setClockSet(old.getTime()).build());
      }
      state
          .members()
          .keys()
          .forEach(id -> records.add(LogRecord.newBuilder().setMemberRemoved(id).build()));
    }
    records.add(LogRecord.newBuilder().setCluster(cluster).build());
    return records;
  }

  /**
   * Restarts all confirmation timers, since the old cluster may have confirmed a change after its
   * backup.
   */
  static List<LogRecord> resume(State state) {
    if (!state.cluster().getPaused()) {
      return List.of();
    }
    List<LogRecord> records = new ArrayList<>();
    records.add(
        LogRecord.newBuilder().setCluster(state.cluster().toBuilder().setPaused(false)).build());
    for (long index : state.unconfirmed().keys()) {
      Confirmation waiting = state.unconfirmed().require(index);
      if (waiting.getDeadline() != 0) {
        long deadline = state.time() + waiting.getWithinMillis();
        records.add(
            RecordFactory.confirmation(index, waiting.toBuilder().setDeadline(deadline).build()));
      }
    }
    return records;
  }

  static List<LogRecord> member(State state, StoredMember member) {
    return member.equals(state.members().get(member.getId()))
        ? List.of()
        : List.of(LogRecord.newBuilder().setMember(member).build());
  }

  /** A member is removed only after its lease has expired. */
  static List<LogRecord> removeMember(State state, String id) {
    StoredMember member = state.members().get(id);
    return member == null || member.getLive()
        ? List.of()
        : List.of(LogRecord.newBuilder().setMemberRemoved(id).build());
  }

  private ClusterCommands() {}
}
