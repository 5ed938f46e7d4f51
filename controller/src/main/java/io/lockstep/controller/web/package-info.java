/** The node's HTTP server: probes, metrics, and the read-only dashboard with its data. */
@NullMarked
package io.lockstep.controller.web;

import org.jspecify.annotations.NullMarked;
