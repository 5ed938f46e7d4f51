/** A YANG model compiled into our own types, and all that is asked of it. */
@NullMarked
package io.lockstep.model.schema;

import org.jspecify.annotations.NullMarked;
