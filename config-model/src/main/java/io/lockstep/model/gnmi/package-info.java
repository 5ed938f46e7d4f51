/**
 * gNMI 0.10 over trees, for the controller and the simulator alike: Set, Get, Subscribe and
 * Capabilities, without a server around them.
 */
@NullMarked
package io.lockstep.model.gnmi;

import org.jspecify.annotations.NullMarked;
