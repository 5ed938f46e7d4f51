/** Checks what a model asks beyond types, at a cost that follows the change. */
@NullMarked
package io.lockstep.model.validate;

import org.jspecify.annotations.NullMarked;
