/**
 * The node itself: its settings, its data folder, its threads, and the wiring of its components.
 */
@NullMarked
package io.lockstep.controller.node;

import org.jspecify.annotations.NullMarked;
