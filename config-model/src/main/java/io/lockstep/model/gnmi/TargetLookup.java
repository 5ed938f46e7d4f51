package io.lockstep.model.gnmi;

import io.lockstep.model.BadInput;

/** Looks something up by a target's name, which is empty where a request names none. */
@FunctionalInterface
public interface TargetLookup<T> {
  /**
   * @throws BadInput with a reason that names the target; of kind UNKNOWN_PATH for NOT_FOUND
   */
  T of(String target) throws BadInput;
}
