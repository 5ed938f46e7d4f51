/**
 * What a proposal does to its target: validation, the inverse, rebasing after an abort or a read,
 * and the plan that the master follows.
 */
@NullMarked
package io.lockstep.controller.core.proposal;

import org.jspecify.annotations.NullMarked;
