/** The commands that make transactions, follow them and take them back. */
@NullMarked
package io.lockstep.cli.transaction;

import org.jspecify.annotations.NullMarked;
