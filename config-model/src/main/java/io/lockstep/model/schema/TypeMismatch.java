package io.lockstep.model.schema;

import java.util.function.Supplier;

/**
 * Says why a value, a pattern or an expression is not acceptable. The catcher adds the path or the
 * line.
 */
public final class TypeMismatch extends Exception {
  private static final long serialVersionUID = 1;

  private final transient Supplier<String> reason;

  public TypeMismatch(String reason) {
    this(() -> reason);
  }

  /** Takes the reason lazily, since most mismatches are never shown. */
  public TypeMismatch(Supplier<String> reason) {
    super(null, null, false, false);
    this.reason = reason;
  }

  public String reason() {
    return reason.get();
  }

  @Override
  public String getMessage() {
    return reason();
  }
}
