/** The commands that manage the cluster itself and read its events. */
@NullMarked
package io.lockstep.cli.cluster;

import org.jspecify.annotations.NullMarked;
