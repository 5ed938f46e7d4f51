/** Lockstep's own gRPC services. */
@NullMarked
package io.lockstep.controller.northbound.service;

import org.jspecify.annotations.NullMarked;
