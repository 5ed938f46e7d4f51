/** The entry point of the lockstep command. */
@NullMarked
package io.lockstep.cli;

import org.jspecify.annotations.NullMarked;
