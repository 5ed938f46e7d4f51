package io.lockstep.southbound;

import io.lockstep.api.gnmi.ext.Commit;
import io.lockstep.model.change.Operation;
import io.lockstep.model.tree.Node;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One Set to send. With no operations it only announces the master, or settles a confirmed commit.
 *
 * @param epoch the cluster's creation time, for the election ID's high half
 * @param term the target's term, for the election ID's low half
 * @param operations in gNMI's order; operations that do not reach a device are skipped
 * @param held all that the device is known to hold in the subtrees that the operations replace or
 *     delete. With it, a list can be deleted entry by entry, and a replace can be split without
 *     first removing values that stay. Null if unknown; the first part of a split replace then
 *     clears the subtree
 */
public record DeviceWrite(
    long epoch,
    long term,
    List<Operation> operations,
    @Nullable Commit commit,
    Node.@Nullable Branch held) {
  public DeviceWrite(long epoch, long term, List<Operation> operations, @Nullable Commit commit) {
    this(epoch, term, operations, commit, null);
  }
}
