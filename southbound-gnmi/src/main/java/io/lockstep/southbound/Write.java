package io.lockstep.southbound;

import io.lockstep.api.gnmi.ext.Commit;
import io.lockstep.model.change.Operation;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One Set. With no operations it only announces the master, or settles a confirmed commit.
 *
 * @param epoch the cluster's creation time, for the election ID's high half
 * @param term for its low half
 * @param operations in gNMI's order; those that do not reach a device are passed over
 */
public record Write(long epoch, long term, List<Operation> operations, @Nullable Commit commit) {}
