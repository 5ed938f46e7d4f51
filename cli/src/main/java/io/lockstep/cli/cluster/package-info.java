/** The commands that look after the cluster itself, and read its events. */
@NullMarked
package io.lockstep.cli.cluster;

import org.jspecify.annotations.NullMarked;
