/**
 * Lookups in the state and in models, for the core and the services, and the {@link Refused}
 * exception that they throw.
 */
@NullMarked
package io.lockstep.controller.core.query;

import org.jspecify.annotations.NullMarked;
