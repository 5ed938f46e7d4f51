package io.lockstep.model.validate;

import io.lockstep.model.tree.Path;
import java.util.Comparator;

/** One way in which a configuration breaks its model. */
public record Violation(Path path, Rule rule, String message) implements Comparable<Violation> {
  static final Comparator<Violation> BY_PLACE =
      Comparator.comparing(Violation::path).thenComparing(Violation::rule);

  private static final Comparator<Violation> ORDER = BY_PLACE.thenComparing(Violation::message);

  public enum Rule {
    /**
     * A node or value that the model does not allow, in a tree that was made under another model.
     */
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
    /** Checking exceeded a limit, so the configuration is not known to be valid. */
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
