/**
 * The rules of intents: what applying one does to a configuration, which writes ownership forbids,
 * and how a change of ownership is described. Pure functions of configurations.
 */
@NullMarked
package io.lockstep.controller.core.intent;

import org.jspecify.annotations.NullMarked;
