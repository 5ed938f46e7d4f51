package io.lockstep.model.validate;

import io.lockstep.model.tree.Path;
import java.util.Comparator;

/** One way in which a configuration breaks its model. */
public record Violation(Path path, Rule rule, String message) implements Comparable<Violation> {
  static final Comparator<Violation> BY_PLACE =
      Comparator.comparing(Violation::path).thenComparing(Violation::rule);

  private static final Comparator<Violation> ORDER = BY_PLACE.thenComparing(Violation::message);

  public enum Rule {
    /** A node or a value that the model does not have, in a tree made under another. */
    TYPE,
    MANDATORY,
    CHOICE,
    MIN_ELEMENTS,
    MAX_ELEMENTS,
    UNIQUE,
    /** A leafref or an instance-identifier that refers to nothing. */
    REFERENCE,
    MUST,
    WHEN,
    /** Checking met one of the limits, so the configuration is not known to be valid. */
    LIMIT
  }

  @Override
  public int compareTo(Violation other) {
    return ORDER.compare(this, other);
  }

  /** One line for people. */
  @Override
  public String toString() {
    return path + ": " + message;
  }
}
