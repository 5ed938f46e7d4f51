/**
 * Talks gNMI to devices, each in its own dialect. It decides nothing: it sends what it is given,
 * and says how that ended.
 */
@NullMarked
package io.lockstep.southbound;

import org.jspecify.annotations.NullMarked;
