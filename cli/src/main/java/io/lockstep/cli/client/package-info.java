/**
 * The command's gRPC client, which finds a node that answers and retries each write under one
 * idempotency key.
 */
@NullMarked
package io.lockstep.cli.client;

import org.jspecify.annotations.NullMarked;
