/**
 * First contact with a device: finds its dialect, and checks whether Lockstep can manage it. The
 * code here blocks on a {@link io.lockstep.southbound.ProbeSession}.
 */
@NullMarked
package io.lockstep.southbound.probe;

import org.jspecify.annotations.NullMarked;
