/** The gRPC services that clients call: gNMI, and Lockstep's own. */
@NullMarked
package io.lockstep.controller.northbound;

import org.jspecify.annotations.NullMarked;
