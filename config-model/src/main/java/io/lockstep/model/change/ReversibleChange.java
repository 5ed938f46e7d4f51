package io.lockstep.model.change;

import java.util.List;

/**
 * The operations that led from one configuration to the next, and the operations that lead back.
 */
public record ReversibleChange(List<Operation> operations, List<Operation> inverse) {}
