/** A compiled model: its nodes, types and constraints, and how text becomes a typed value. */
@NullMarked
package io.lockstep.model.schema;

import org.jspecify.annotations.NullMarked;
