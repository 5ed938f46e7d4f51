/** The writer that serializes trees as JSON. It needs no model. */
@NullMarked
package io.lockstep.model.json;

import org.jspecify.annotations.NullMarked;
