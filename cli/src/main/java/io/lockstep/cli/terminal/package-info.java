/**
 * The base class of all commands, and their output: the terminal, tables, JSON, exit codes and
 * failures.
 */
@NullMarked
package io.lockstep.cli.terminal;

import org.jspecify.annotations.NullMarked;
