/** Helpers that start other Lockstep processes on this machine, for the demo and the benchmark. */
@NullMarked
package io.lockstep.cli.process;

import org.jspecify.annotations.NullMarked;
