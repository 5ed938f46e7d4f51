/** The client-facing side of a node. {@link Backend} holds what its subpackages share. */
@NullMarked
package io.lockstep.controller.northbound;

import org.jspecify.annotations.NullMarked;
