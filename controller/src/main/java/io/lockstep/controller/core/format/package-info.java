/** The cluster's format level, the upgrade between levels, and builders for log records. */
@NullMarked
package io.lockstep.controller.core.format;

import org.jspecify.annotations.NullMarked;
