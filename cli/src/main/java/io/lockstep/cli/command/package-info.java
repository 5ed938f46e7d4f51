/** The base class and shared options of the commands that call a cluster. */
@NullMarked
package io.lockstep.cli.command;

import org.jspecify.annotations.NullMarked;
