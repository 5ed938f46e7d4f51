/**
 * The five reconcilers, and the loop that runs them. This package and its subpackages are the core,
 * which turns a state and commands into records. Only replaying records changes the state. Nothing
 * in the core uses a thread, a clock, randomness or I/O.
 */
@NullMarked
package io.lockstep.controller.core;

import org.jspecify.annotations.NullMarked;
