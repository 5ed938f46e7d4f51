/**
 * Decides. Commands and the four reconcilers turn a state into records, and only replaying records
 * changes the state. Nothing here has a thread, a clock, randomness or I/O.
 */
@NullMarked
package io.lockstep.controller.core;

import org.jspecify.annotations.NullMarked;
