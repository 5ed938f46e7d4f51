package io.lockstep.model.schema;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A choice among the children of a node.
 *
 * @param defaultCase as {@code module:name}, or empty
 * @param within the case that contains this choice, if it is nested
 */
public record Choice(
    String module,
    String name,
    boolean mandatory,
    String defaultCase,
    @Nullable Case within,
    List<Condition> whens) {

  public record Case(Choice choice, String module, String name) {
    public boolean isDefault() {
      return choice.defaultCase.equals(module + ":" + name);
    }
  }

  /**
   * The case of this choice that contains a node, also through nested choices; null if none does.
   */
  @SuppressWarnings("ReferenceEquality")
  public @Nullable Case caseOf(SchemaNode node) {
    Case at = node.constraints().inCase();
    while (at != null && at.choice != this) {
      at = at.choice.within;
    }
    return at;
  }

  /** The choice of which two siblings are in different cases, or null if both may be set. */
  public static @Nullable Choice between(SchemaNode one, SchemaNode other) {
    for (Case at = one.constraints().inCase(); at != null; at = at.choice.within) {
      Case theirs = at.choice.caseOf(other);
      if (theirs != null) {
        return theirs.equals(at) ? null : at.choice;
      }
    }
    return null;
  }
}
