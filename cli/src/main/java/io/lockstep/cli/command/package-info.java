/** What the commands that talk to a cluster share: their options and their base class. */
@NullMarked
package io.lockstep.cli.command;

import org.jspecify.annotations.NullMarked;
