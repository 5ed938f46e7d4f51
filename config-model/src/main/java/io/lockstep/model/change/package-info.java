/**
 * Operations on a configuration, and what follows from them: differences, inverses and the
 * operations that bring a device back in line. Nothing here needs a model.
 */
@NullMarked
package io.lockstep.model.change;

import org.jspecify.annotations.NullMarked;
