/**
 * What a node does for the targets that it is master of: it sends the work that the core names, and
 * reports how it ended.
 */
@NullMarked
package io.lockstep.controller.master;

import org.jspecify.annotations.NullMarked;
