/**
 * What a node tells its operators: Prometheus metrics, and a log line per event that matters. Both
 * come from comparing immutable states, away from the threads that do the work.
 */
@NullMarked
package io.lockstep.controller.metrics;

import org.jspecify.annotations.NullMarked;
