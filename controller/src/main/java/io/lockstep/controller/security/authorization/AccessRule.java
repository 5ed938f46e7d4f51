package io.lockstep.controller.security.authorization;

/** Who may make a call. {@link AuthorizedState} then limits what the call shows or changes. */
public enum AccessRule {
  /** Anybody, with no credentials. */
  OPEN("nothing"),
  READER("the role reader"),
  /** For responses about the whole fleet that cannot be filtered, such as metrics. */
  FLEET_READER("the role reader on every target"),
  WRITER("the role writer"),
  /** An admin of at least some targets. */
  ADMIN("the role admin"),
  CLUSTER_ADMIN("the role admin with no limit on it"),
  /** Another node of the cluster, and never a user. */
  NODE("a node's certificate");

  private final String need;

  AccessRule(String need) {
    this.need = need;
  }

  String need() {
    return need;
  }
}
