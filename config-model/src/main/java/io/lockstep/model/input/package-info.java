/** Reads what users and devices send (files, paths, typed values, JSON) against a schema. */
@NullMarked
package io.lockstep.model.input;

import org.jspecify.annotations.NullMarked;
