/**
 * CEL expressions, with limits on their cost and with errors in plain words. Intent files and the
 * checks of rollouts use them. CEL is slow to load, so callers create a language only when they
 * have an expression to compile.
 */
@NullMarked
package io.lockstep.controller.expression;

import org.jspecify.annotations.NullMarked;
