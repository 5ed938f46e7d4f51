/**
 * Questions that the core and the services ask of a state or a model, and the refusal that a failed
 * lookup throws.
 */
@NullMarked
package io.lockstep.controller.core.query;

import org.jspecify.annotations.NullMarked;
