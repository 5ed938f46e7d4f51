/**
 * Reads intent files and variables files, and renders them into each target's values. Start at
 * {@code IntentFiles} and {@code IntentRenderer}. Expressions are evaluated inside the parsed file,
 * and their results are never parsed again.
 */
@NullMarked
package io.lockstep.cli.intent.file;

import org.jspecify.annotations.NullMarked;
