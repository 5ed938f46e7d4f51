/**
 * gNMI 0.10's paths, values, notifications and status codes, converted to and from the tree. The
 * packages below serve its RPCs for the controller and the simulator alike.
 */
@NullMarked
package io.lockstep.model.gnmi;

import org.jspecify.annotations.NullMarked;
