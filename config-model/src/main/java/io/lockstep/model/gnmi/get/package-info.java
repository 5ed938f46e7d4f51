/** Answers gNMI's Get from trees, and selects the nodes that a path with wildcards names. */
@NullMarked
package io.lockstep.model.gnmi.get;

import org.jspecify.annotations.NullMarked;
