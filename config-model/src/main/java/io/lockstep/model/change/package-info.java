/**
 * Configurations, the operations that change them, and what is computed from both: differences,
 * inverses, imports, and goals for a device. Nothing here needs a model.
 */
@NullMarked
package io.lockstep.model.change;

import org.jspecify.annotations.NullMarked;
