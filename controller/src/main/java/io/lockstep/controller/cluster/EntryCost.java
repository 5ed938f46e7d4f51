package io.lockstep.controller.cluster;

import java.time.Duration;

/**
 * What one entry cost the leader. The log cannot say, since all of an entry's records have one
 * time.
 *
 * @param transactions how many it began
 */
public record EntryCost(long transactions, Duration deciding, Duration replicating) {}
