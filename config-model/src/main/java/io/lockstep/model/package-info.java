/** A device's configuration as data: what it is, how it changes, and what a YANG model allows. */
@NullMarked
package io.lockstep.model;

import org.jspecify.annotations.NullMarked;
