/**
 * The device drivers of a master: they send the work that the core decides, and report the
 * outcomes.
 */
@NullMarked
package io.lockstep.controller.master;

import org.jspecify.annotations.NullMarked;
