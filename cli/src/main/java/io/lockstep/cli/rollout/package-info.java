/** The {@code rollout} commands, and the options that turn a change into a rollout. */
@NullMarked
package io.lockstep.cli.rollout;

import org.jspecify.annotations.NullMarked;
