package io.lockstep.model.tree;

import org.jspecify.annotations.Nullable;

/** A schema node's name among its siblings, together with the node's kind. */
public record Name(String module, String local, Kind kind) implements Comparable<Name> {
  public enum Kind {
    /** A container that exists only as long as it holds something. */
    CONTAINER,
    PRESENCE,
    LIST,
    ORDERED_LIST,
    LEAF,
    LEAF_LIST,
    ORDERED_LEAF_LIST,
    ANYDATA
  }

  /** Names a node that the model lacks, from its RFC 7951 member name and its parent's module. */
  public static Name unmodeled(String member, String parentModule) {
    int colon = member.indexOf(':');
    String module = colon < 0 ? parentModule : member.substring(0, colon);
    return new Name(module, member.substring(colon + 1), Kind.ANYDATA);
  }

  public boolean isList() {
    return kind == Kind.LIST || kind == Kind.ORDERED_LIST;
  }

  public boolean isLeafList() {
    return kind == Kind.LEAF_LIST || kind == Kind.ORDERED_LEAF_LIST;
  }

  /** Whether the node holds one {@link Value}, as leaves, leaf-lists and anydata do. */
  public boolean holdsValue() {
    return kind == Kind.LEAF || kind == Kind.ANYDATA || isLeafList();
  }

  /** Returns the RFC 7951 member name below a node of the given module (empty for the root). */
  public String below(String parentModule) {
    return module.equals(parentModule) ? local : module + ":" + local;
  }

  @Override
  @SuppressWarnings("ReferenceEquality")
  public int compareTo(Name other) {
    if (this == other) {
      return 0;
    }
    int order = local.compareTo(other.local);
    order = order != 0 ? order : module.compareTo(other.module);
    return order != 0 ? order : kind.compareTo(other.kind);
  }

  // Names are hashed for every node that is logged, and a record's own methods are slow to warm up.
  @Override
  public int hashCode() {
    return 31 * module.hashCode() + local.hashCode();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Name name && compareTo(name) == 0;
  }

  @Override
  public String toString() {
    return module + ":" + local;
  }
}
