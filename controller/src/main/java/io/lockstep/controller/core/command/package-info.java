/**
 * The commands that clients and nodes send to the leader, and their entry point, {@link Decider}.
 */
@NullMarked
package io.lockstep.controller.core.command;

import org.jspecify.annotations.NullMarked;
