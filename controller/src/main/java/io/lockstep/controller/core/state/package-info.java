/** The immutable replicated state, and the replay of records onto it. */
@NullMarked
package io.lockstep.controller.core.state;

import org.jspecify.annotations.NullMarked;
