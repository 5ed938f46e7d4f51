/** The commands for intents. The package {@code file} turns their files into values. */
@NullMarked
package io.lockstep.cli.intent;

import org.jspecify.annotations.NullMarked;
