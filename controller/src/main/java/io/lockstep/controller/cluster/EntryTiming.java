package io.lockstep.controller.cluster;

import java.time.Duration;

/**
 * The time that the leader spent on one entry. It is measured separately because all records of an
 * entry have the same timestamp.
 *
 * @param transactions how many transactions the entry created
 */
public record EntryTiming(long transactions, Duration deciding, Duration replicating) {}
