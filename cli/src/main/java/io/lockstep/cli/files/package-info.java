/**
 * Readers for the files that people write: changes, inventories and configurations. Every error
 * names the file, the line and the cause.
 */
@NullMarked
package io.lockstep.cli.files;

import org.jspecify.annotations.NullMarked;
