/**
 * The leader's loop, leases, consistent reads, and each node's link to the leader. These classes
 * connect the core to the log. They reach time, the log and other nodes only through interfaces, so
 * the simulation runs them unchanged.
 */
@NullMarked
package io.lockstep.controller.cluster;

import org.jspecify.annotations.NullMarked;
