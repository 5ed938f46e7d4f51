/**
 * The four reconcilers, and the loop that runs them. With the packages below, this is the core: it
 * turns a state and commands into records, and only replaying records changes the state. Nothing in
 * the core has a thread, a clock, randomness or I/O.
 */
@NullMarked
package io.lockstep.controller.core;

import org.jspecify.annotations.NullMarked;
