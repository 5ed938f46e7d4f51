/**
 * Validation of a configuration against a model's constraints, and its migration to another model
 * or spelling. The cost of validation depends on the size of the change.
 */
@NullMarked
package io.lockstep.model.validate;

import org.jspecify.annotations.NullMarked;
