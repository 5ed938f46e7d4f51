/** The interfaces of the replicated log, which each log engine implements. */
@NullMarked
package io.lockstep.controller.log;

import org.jspecify.annotations.NullMarked;
