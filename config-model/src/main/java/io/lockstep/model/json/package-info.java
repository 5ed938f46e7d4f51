/** Trees as JSON text. Nothing here needs a model. */
@NullMarked
package io.lockstep.model.json;

import org.jspecify.annotations.NullMarked;
