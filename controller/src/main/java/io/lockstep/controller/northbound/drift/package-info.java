/** Drift checks and imports: reading a whole device and comparing it with the intent. */
@NullMarked
package io.lockstep.controller.northbound.drift;

import org.jspecify.annotations.NullMarked;
