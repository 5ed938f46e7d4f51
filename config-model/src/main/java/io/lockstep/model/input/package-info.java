/**
 * Parsers for what users and devices send (files, paths, typed values, JSON), checked against a
 * schema.
 */
@NullMarked
package io.lockstep.model.input;

import org.jspecify.annotations.NullMarked;
