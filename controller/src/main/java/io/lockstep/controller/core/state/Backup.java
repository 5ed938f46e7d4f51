package io.lockstep.controller.core.state;

import io.lockstep.api.log.Command;
import io.lockstep.api.log.SnapshotItem;

/**
 * A backup that a new cluster starts from.
 *
 * @param contents the state on which the first entry is decided and replayed. It holds the backup's
 *     data, but like an empty state it has no cluster, version or time yet.
 */
public record Backup(SnapshotItem.Header header, State contents) {
  /** Tells the command that creates the cluster about the old cluster. Others are unchanged. */
  public Command describeIn(Command command) {
    return command.hasCreate()
        ? command.toBuilder()
            .setCreate(command.getCreate().toBuilder().setBackupHeader(header))
            .build()
        : command;
  }
}
