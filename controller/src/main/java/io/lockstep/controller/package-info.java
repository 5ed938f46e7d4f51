/** A Lockstep node: its settings, and the wiring of its parts. */
@NullMarked
package io.lockstep.controller;

import org.jspecify.annotations.NullMarked;
