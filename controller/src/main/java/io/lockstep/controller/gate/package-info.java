/**
 * Admission control for the gRPC server. Each call is authenticated, counted and measured as it
 * arrives, and a call over a limit is refused before it reaches a worker.
 */
@NullMarked
package io.lockstep.controller.gate;

import org.jspecify.annotations.NullMarked;
