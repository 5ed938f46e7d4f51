/**
 * Drift detection and correction: how a device differs from its intended configuration, and the
 * operations that remove the difference.
 */
@NullMarked
package io.lockstep.model.drift;

import org.jspecify.annotations.NullMarked;
