package io.lockstep.model.gnmi;

import io.lockstep.model.BadInput;

/** Looks a value up by target name. The name is empty if a request names no target. */
@FunctionalInterface
public interface TargetLookup<T> {
  /**
   * @throws BadInput with a reason that names the target; its kind is UNKNOWN_PATH if the status
   *     should be NOT_FOUND
   */
  T of(String target) throws BadInput;
}
