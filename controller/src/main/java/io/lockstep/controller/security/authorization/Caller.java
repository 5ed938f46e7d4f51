package io.lockstep.controller.security.authorization;

import java.util.function.BooleanSupplier;

/** Somebody whose credentials have been checked. Any thread may use it. */
public final class Caller {
  /** Everybody, on a node that has no authentication. */
  public static final Caller ANYBODY = internal("");

  /** One who has not been asked who they are. */
  public static final Caller STRANGER = new Caller("", GrantSet.NONE, () -> true);

  private final String name;
  private final GrantSet rights;
  private final BooleanSupplier current;

  public Caller(String name, GrantSet rights, BooleanSupplier current) {
    this.name = name;
    this.rights = rights;
    this.current = current;
  }

  /** The node itself, at work of its own accord. */
  public static Caller internal(String name) {
    return new Caller(name, GrantSet.ALL, () -> true);
  }

  /** As transactions record it. Empty with no authentication. */
  public String name() {
    return name;
  }

  /** Whether it may read and change every value of every target. */
  public boolean isUnrestricted() {
    return rights.areUnrestricted();
  }

  public boolean meets(AccessRule rule) {
    return rights.meet(rule);
  }

  /**
   * @param what the RPC or route, for the refusal
   */
  public void require(AccessRule rule, String what) {
    if (!meets(rule)) {
      throw denied("call " + what + ", which needs " + rule.need());
    }
  }

  /** For streams: throws once the credentials have expired, or the user or a grant has changed. */
  public void requireCurrent() {
    if (!isCurrent()) {
      throw AccessDenied.identity(
          name, "the credentials have expired, or the user's entry has changed; call again");
    }
  }

  /**
   * @param action completes "NAME may not"; it must tell of nothing that the caller cannot see
   */
  public AccessDenied denied(String action) {
    return AccessDenied.permission(name, name + " may not " + action);
  }

  public boolean isCurrent() {
    return current.getAsBoolean();
  }

  GrantSet rights() {
    return rights;
  }

  /** The same caller, for only as long as a further condition holds. */
  public Caller onlyWhile(BooleanSupplier condition) {
    return new Caller(name, rights, () -> current.getAsBoolean() && condition.getAsBoolean());
  }
}
