/** What every command shares: its output, its exit codes and the way it fails. */
@NullMarked
package io.lockstep.cli.terminal;

import org.jspecify.annotations.NullMarked;
