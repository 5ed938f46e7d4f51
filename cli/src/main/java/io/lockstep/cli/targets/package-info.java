/** The commands that register targets, read their configuration and compare it with the devices. */
@NullMarked
package io.lockstep.cli.targets;

import org.jspecify.annotations.NullMarked;
