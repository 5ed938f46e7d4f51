/** The cluster's format level, and the records whose form depends on it. */
@NullMarked
package io.lockstep.controller.core.format;

import org.jspecify.annotations.NullMarked;
