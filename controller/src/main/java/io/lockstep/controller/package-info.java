/**
 * A Lockstep node. All its classes are in the subpackages: start at {@code node.Controller} for the
 * wiring, and at {@code core} for the decisions.
 */
@NullMarked
package io.lockstep.controller;

import org.jspecify.annotations.NullMarked;
