/**
 * Joins the core to the log: the leader's loop, leases, and the way from any node to the leader.
 * Time, the log and the other nodes are ports, so a simulation runs this very code.
 */
@NullMarked
package io.lockstep.controller.cluster;

import org.jspecify.annotations.NullMarked;
