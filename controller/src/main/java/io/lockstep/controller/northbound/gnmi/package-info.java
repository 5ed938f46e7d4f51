/** The gNMI service of the controller: Set, Get, Subscribe and Capabilities. */
@NullMarked
package io.lockstep.controller.northbound.gnmi;

import org.jspecify.annotations.NullMarked;
