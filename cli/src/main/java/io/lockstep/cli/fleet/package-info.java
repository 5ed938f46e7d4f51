/** The commands that run simulated devices, and make them misbehave. */
@NullMarked
package io.lockstep.cli.fleet;

import org.jspecify.annotations.NullMarked;
