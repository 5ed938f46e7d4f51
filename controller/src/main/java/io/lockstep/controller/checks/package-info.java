/**
 * A rollout's checks: resolving them against a model, and comparing what a device shows with a
 * baseline. Masters use it during a rollout, and the rollout service before one starts.
 */
@NullMarked
package io.lockstep.controller.checks;

import org.jspecify.annotations.NullMarked;
