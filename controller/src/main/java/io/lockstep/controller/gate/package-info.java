/**
 * The door of the gRPC server: each call is counted, measured as it arrives, and given a caller, or
 * else refused before it costs a worker anything.
 */
@NullMarked
package io.lockstep.controller.gate;

import org.jspecify.annotations.NullMarked;
