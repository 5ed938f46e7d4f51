/** The commands that add YANG models to a cluster, and check files against them without one. */
@NullMarked
package io.lockstep.cli.model;

import org.jspecify.annotations.NullMarked;
