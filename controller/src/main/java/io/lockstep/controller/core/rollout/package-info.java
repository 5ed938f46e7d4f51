/**
 * The rules that {@link io.lockstep.controller.core.RolloutReconciler} applies: how targets are
 * divided into waves, what the masters' reports mean, and how the waves are undone.
 */
@NullMarked
package io.lockstep.controller.core.rollout;

import org.jspecify.annotations.NullMarked;
