/**
 * The demo command: a real cluster, a simulated fleet, and a script that checks its own results.
 */
@NullMarked
package io.lockstep.cli.demo;

import org.jspecify.annotations.NullMarked;
