/** Serves gNMI's Subscribe from trees, and relays subscriptions to devices. */
@NullMarked
package io.lockstep.model.gnmi.subscribe;

import org.jspecify.annotations.NullMarked;
