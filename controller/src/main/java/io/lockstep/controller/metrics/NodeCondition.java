package io.lockstep.controller.metrics;

/** The status of this node that is not part of the replicated state. */
record NodeCondition(String node, boolean ready, boolean cutOff, boolean leads) {}
