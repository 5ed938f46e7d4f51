/**
 * Readers for the files that people write: changes, inventories and configurations, and the YAML,
 * JSON and CSV that other readers build on. Every error names the file, the line and the cause.
 */
@NullMarked
package io.lockstep.cli.files;

import org.jspecify.annotations.NullMarked;
