package io.lockstep.model.schema;

/** A compiled model. Immutable, and safe for any thread. */
public interface Schema {}
