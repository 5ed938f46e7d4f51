/**
 * The limits on the size of the state: which old items are pruned, and which new ones are refused.
 */
@NullMarked
package io.lockstep.controller.core.retention;

import org.jspecify.annotations.NullMarked;
