package io.lockstep.southbound;

import io.lockstep.api.gnmi.ext.Commit;
import io.lockstep.model.change.Operation;
import io.lockstep.model.tree.Node;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One Set. With no operations it only announces the master, or settles a confirmed commit.
 *
 * @param epoch the cluster's creation time, for the election ID's high half
 * @param term for its low half
 * @param operations in gNMI's order; those that do not reach a device are passed over
 * @param held all that the device is known to hold in the subtrees that the operations replace or
 *     delete, so that a list can go entry by entry and a replace which has to be split can leave no
 *     hole; null if that is not known, and the first part has to clear the subtree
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
