package io.lockstep.controller.metrics;

/** What is true of this node, and not part of the replicated state. */
record NodeCondition(String node, boolean ready, boolean cutOff, boolean leads) {}
