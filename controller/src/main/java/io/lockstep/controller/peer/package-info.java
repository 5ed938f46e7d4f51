/** The client and server of the peer service, by which nodes call each other over gRPC. */
@NullMarked
package io.lockstep.controller.peer;

import org.jspecify.annotations.NullMarked;
