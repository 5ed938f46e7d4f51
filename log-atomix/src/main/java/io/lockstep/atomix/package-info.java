/**
 * The replicated log on Atomix's Raft: its elections, replication, journal and snapshot store. Its
 * messaging, sessions and primitives are left out.
 */
@NullMarked
package io.lockstep.atomix;

import org.jspecify.annotations.NullMarked;
