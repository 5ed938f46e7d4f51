/**
 * Paths, typed values and the immutable tree. A name carries its node's kind, so a tree can be
 * changed, compared and printed with no model at hand.
 */
@NullMarked
package io.lockstep.model.tree;

import org.jspecify.annotations.NullMarked;
