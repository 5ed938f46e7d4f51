package io.lockstep.model;

import java.util.List;

/** Reports a request or a file that cannot be accepted, with one line for each problem found. */
public final class BadInput extends Exception {
  private static final long serialVersionUID = 1;

  /** What is wrong, in as much detail as gNMI's status codes tell apart. */
  public enum Kind {
    /** Malformed, or against the model. */
    INVALID,
    /** A well-formed path that the model does not have. */
    UNKNOWN_PATH,
    /** Valid in the protocol, but not supported by Lockstep. */
    UNSUPPORTED
  }

  private final Kind kind;
  private final transient List<String> reasons;

  public BadInput(String reason) {
    this(Kind.INVALID, List.of(reason));
  }

  public BadInput(Kind kind, List<String> reasons) {
    super(String.join("\n", reasons), null, false, false);
    this.kind = kind;
    this.reasons = List.copyOf(reasons);
  }

  public Kind kind() {
    return kind;
  }

  public List<String> reasons() {
    return reasons;
  }

  /** Returns the same reasons, each prefixed with its place: a target, or a file and line. */
  public BadInput in(String place) {
    return new BadInput(kind, reasons.stream().map(reason -> place + ": " + reason).toList());
  }
}
