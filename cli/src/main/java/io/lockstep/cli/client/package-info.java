/** A client of a cluster: it finds a node that answers, and makes each write count once. */
@NullMarked
package io.lockstep.cli.client;

import org.jspecify.annotations.NullMarked;
