/** The demo: a real cluster and a simulated fleet, and a story that checks itself. */
@NullMarked
package io.lockstep.cli.demo;

import org.jspecify.annotations.NullMarked;
