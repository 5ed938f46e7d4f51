/**
 * The node's HTTP side: probes, metrics, and the read-only dashboard with the data that it shows.
 */
@NullMarked
package io.lockstep.controller.web;

import org.jspecify.annotations.NullMarked;
