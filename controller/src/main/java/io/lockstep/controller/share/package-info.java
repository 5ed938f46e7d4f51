/** Divides a node's limits and threads among its users, so that no user can shut out another. */
@NullMarked
package io.lockstep.controller.share;

import org.jspecify.annotations.NullMarked;
