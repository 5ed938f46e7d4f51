/** Other Lockstep processes on this machine, as the demo and the benchmark start them. */
@NullMarked
package io.lockstep.cli.process;

import org.jspecify.annotations.NullMarked;
