/** The replicated log, as one narrow interface that an engine implements. */
@NullMarked
package io.lockstep.controller.log;

import org.jspecify.annotations.NullMarked;
