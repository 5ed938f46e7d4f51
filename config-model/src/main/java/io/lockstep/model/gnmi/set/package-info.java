/** Parses gNMI's Set into operations, and builds its response. */
@NullMarked
package io.lockstep.model.gnmi.set;

import org.jspecify.annotations.NullMarked;
