/** The API of onos-config, as a thin translation of Lockstep's own services. */
@NullMarked
package io.lockstep.controller.onos;

import org.jspecify.annotations.NullMarked;
