/**
 * The gNMI client for devices: sessions, dialects, reads and writes. It makes no decisions: it
 * sends what it is given, and reports the outcome.
 */
@NullMarked
package io.lockstep.southbound;

import org.jspecify.annotations.NullMarked;
