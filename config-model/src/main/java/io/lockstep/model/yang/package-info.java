/** Compiles YANG files into a schema. No type of yangtools leaves this package. */
@NullMarked
package io.lockstep.model.yang;

import org.jspecify.annotations.NullMarked;
