/** Turns a request to apply or remove intents into a transaction for the targets that need one. */
@NullMarked
package io.lockstep.controller.northbound.intent;

import org.jspecify.annotations.NullMarked;
