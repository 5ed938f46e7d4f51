/** The client-facing side of a node. {@link Backend} holds what the packages below share. */
@NullMarked
package io.lockstep.controller.northbound;

import org.jspecify.annotations.NullMarked;
