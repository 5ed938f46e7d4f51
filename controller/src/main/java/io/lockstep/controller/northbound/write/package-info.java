/**
 * The write path: builds a client's command, takes it to the leader exactly once, and waits for the
 * outcome.
 */
@NullMarked
package io.lockstep.controller.northbound.write;

import org.jspecify.annotations.NullMarked;
