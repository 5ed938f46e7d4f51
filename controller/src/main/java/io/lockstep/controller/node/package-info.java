/**
 * One running controller: its settings, its data folder, its threads, and how its parts are joined.
 */
@NullMarked
package io.lockstep.controller.node;

import org.jspecify.annotations.NullMarked;
