package io.lockstep.controller.core.command;

import io.lockstep.api.v1.TargetSpec;

/** Which of a target's settings belong to the connection with its device. */
public final class ConnectionSettings {
  private ConnectionSettings() {}

  /** Whether a connection made for one set of settings serves the other. */
  @SuppressWarnings("ReferenceEquality")
  public static boolean same(TargetSpec one, TargetSpec other) {
    return one == other || connectionPart(one).equals(connectionPart(other));
  }

  private static TargetSpec connectionPart(TargetSpec spec) {
    return spec.toBuilder().clearLabels().clearDriftPolicy().clearModel().build();
  }
}
