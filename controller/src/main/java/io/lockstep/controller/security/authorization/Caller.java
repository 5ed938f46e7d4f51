package io.lockstep.controller.security.authorization;

import java.util.function.BooleanSupplier;

/** An authenticated caller with their grants. Thread-safe. */
public final class Caller {
  /** The caller of every call on a node that has no authentication. */
  public static final Caller ANYBODY = internal("");

  /** A caller who was not asked for credentials, and has no grants. */
  public static final Caller ANONYMOUS = new Caller("", GrantSet.NONE, () -> true);

  private final String name;
  private final GrantSet grants;
  private final BooleanSupplier current;

  public Caller(String name, GrantSet grants, BooleanSupplier current) {
    this.name = name;
    this.grants = grants;
    this.current = current;
  }

  /** The node itself, for work that it starts on its own. */
  public static Caller internal(String name) {
    return new Caller(name, GrantSet.ALL, () -> true);
  }

  /** The name that transactions record. Empty if authentication is off. */
  public String name() {
    return name;
  }

  /** Whether the caller may read and change every value of every target. */
  public boolean isUnrestricted() {
    return grants.areUnrestricted();
  }

  public boolean meets(AccessRule rule) {
    return grants.meet(rule);
  }

  /**
   * @param what the RPC or route, for the error message
   */
  public void require(AccessRule rule, String what) {
    if (!meets(rule)) {
      throw denied("call " + what + ", which needs " + rule.need());
    }
  }

  /** For streams: throws once the credentials have expired, or the user or a grant has changed. */
  public void requireCurrent() {
    if (!isCurrent()) {
      throw AccessDenied.unauthenticated(
          name, "the credentials have expired, or the user's entry has changed; call again");
    }
  }

  /**
   * @param action completes "NAME may not"; it must reveal nothing that the caller cannot see
   */
  public AccessDenied denied(String action) {
    return AccessDenied.permission(name, name + " may not " + action);
  }

  public boolean isCurrent() {
    return current.getAsBoolean();
  }

  GrantSet grants() {
    return grants;
  }

  /** The same caller, whose credentials stay current only while a further condition holds. */
  public Caller onlyWhile(BooleanSupplier condition) {
    return new Caller(name, grants, () -> current.getAsBoolean() && condition.getAsBoolean());
  }
}
