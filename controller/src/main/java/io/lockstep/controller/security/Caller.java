package io.lockstep.controller.security;

import java.util.function.BooleanSupplier;

/** Somebody whose credentials have been checked. Any thread may use it. */
public final class Caller {
  /** Everybody, on a node that has no authentication. */
  public static final Caller ANYBODY = internal("");

  /** One who has not been asked who they are. */
  public static final Caller STRANGER = new Caller("", Rights.NONE, () -> true);

  private final String name;
  private final Rights rights;
  private final BooleanSupplier current;

  Caller(String name, Rights rights, BooleanSupplier current) {
    this.name = name;
    this.rights = rights;
    this.current = current;
  }

  /** The node itself, at work of its own accord. */
  public static Caller internal(String name) {
    return new Caller(name, Rights.ALL, () -> true);
  }

  /** As transactions record it. Empty with no authentication. */
  public String name() {
    return name;
  }

  /** Whether it may read and change every value of every target. */
  public boolean isUnrestricted() {
    return rights.areUnrestricted();
  }

  public boolean meets(Rule rule) {
    return rights.meet(rule);
  }

  /**
   * @param what the RPC or route, for the refusal
   */
  public void require(Rule rule, String what) {
    if (!meets(rule)) {
      throw denied("call " + what + ", which needs " + rule.need());
    }
  }

  /** For streams: throws once the credentials have expired, or the user or a grant has changed. */
  public void requireCurrent() {
    if (!isCurrent()) {
      throw Denied.identity(
          name, "the credentials have expired, or the user's entry has changed; call again");
    }
  }

  /**
   * @param action completes "NAME may not"; it must tell of nothing that the caller cannot see
   */
  public Denied denied(String action) {
    return Denied.permission(name, name + " may not " + action);
  }

  boolean isCurrent() {
    return current.getAsBoolean();
  }

  Rights rights() {
    return rights;
  }

  /** The same caller, for only as long as a further condition holds. */
  Caller onlyWhile(BooleanSupplier condition) {
    return new Caller(name, rights, () -> current.getAsBoolean() && condition.getAsBoolean());
  }
}
