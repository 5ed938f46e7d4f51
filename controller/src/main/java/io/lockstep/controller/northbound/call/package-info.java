/** The plumbing of a client's gRPC call: its metadata, its reply or stream, and its errors. */
@NullMarked
package io.lockstep.controller.northbound.call;

import org.jspecify.annotations.NullMarked;
