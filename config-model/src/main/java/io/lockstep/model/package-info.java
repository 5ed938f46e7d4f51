/**
 * Basics that the whole configuration model shares: the exception for bad input, the limits, and
 * durations. The packages below hold trees, changes, YANG models and validation.
 */
@NullMarked
package io.lockstep.model;

import org.jspecify.annotations.NullMarked;
