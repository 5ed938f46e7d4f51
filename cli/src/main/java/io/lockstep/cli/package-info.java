/** The entry point of the lockstep command, with its error reporting and logging setup. */
@NullMarked
package io.lockstep.cli;

import org.jspecify.annotations.NullMarked;
