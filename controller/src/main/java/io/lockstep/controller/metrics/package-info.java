/**
 * Prometheus metrics and the operator's log. Both are derived by comparing immutable states, on a
 * separate thread from the real work.
 */
@NullMarked
package io.lockstep.controller.metrics;

import org.jspecify.annotations.NullMarked;
