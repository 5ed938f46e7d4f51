/** What nodes ask of each other over gRPC: both ends of the peer service. */
@NullMarked
package io.lockstep.controller.peer;

import org.jspecify.annotations.NullMarked;
