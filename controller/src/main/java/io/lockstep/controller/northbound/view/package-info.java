/**
 * The API's messages about the cluster, targets, configurations and transactions, built from one
 * state. The services and the dashboard share them.
 */
@NullMarked
package io.lockstep.controller.northbound.view;

import org.jspecify.annotations.NullMarked;
