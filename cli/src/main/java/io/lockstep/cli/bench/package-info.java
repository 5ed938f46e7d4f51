/** The benchmark: real processes on loopback, each figure beside a baseline from the same run. */
@NullMarked
package io.lockstep.cli.bench;

import org.jspecify.annotations.NullMarked;
