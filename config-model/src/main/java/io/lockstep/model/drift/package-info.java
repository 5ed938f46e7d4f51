/**
 * How a device's configuration differs from what it should hold, and what would end the difference.
 */
@NullMarked
package io.lockstep.model.drift;

import org.jspecify.annotations.NullMarked;
