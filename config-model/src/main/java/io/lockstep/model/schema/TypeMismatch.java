package io.lockstep.model.schema;

import java.util.function.Supplier;

/** Why a value or a name does not fit a model. Whoever catches it knows where, and says so. */
public final class TypeMismatch extends Exception {
  private static final long serialVersionUID = 1;

  private final transient Supplier<String> reason;

  public TypeMismatch(String reason) {
    this(() -> reason);
  }

  /** For a reason that is costly to word, since most misfits are never told. */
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
