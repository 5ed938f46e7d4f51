/** A fleet of gNMI devices in one process, each on its own port, with faults on demand. */
@NullMarked
package io.lockstep.simulator;

import org.jspecify.annotations.NullMarked;
