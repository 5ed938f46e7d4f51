/**
 * Paths, typed values and the immutable configuration tree. A name carries its node's kind, so a
 * tree can be changed, compared and printed without a model.
 */
@NullMarked
package io.lockstep.model.tree;

import org.jspecify.annotations.NullMarked;
