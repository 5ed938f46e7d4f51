package io.lockstep.model.yang;

import io.lockstep.model.schema.LeafType;
import java.util.regex.Pattern;

/**
 * Some models give an interface's address, such as {@code 192.0.2.1/24}, the type of a prefix. With
 * its host bits cleared it would be another address, so a leaf that is named as an address keeps
 * them.
 */
final class HostBits {
  private static final Pattern ADDRESS = Pattern.compile("(?i).*addr(ess(es)?)?|(.*[-_])?ip");

  private HostBits() {}

  /** A leafref is left alone, since it must be spelled as the leaf that it refers to. */
  static LeafType keptIfAddress(LinkedNode leaf, LeafType type) {
    if (!type.hasCanonicalForm() || !isAddress(leaf)) {
      return type;
    }
    return type instanceof LeafType.Union union
        ? new LeafType.Union(union.members().stream().map(HostBits::kept).toList())
        : kept(type);
  }

  private static LeafType kept(LeafType type) {
    return type instanceof LeafType.Text text && text.form() != null
        ? text.withForm(text.form().keepingHostBits())
        : type;
  }

  private static boolean isAddress(LinkedNode leaf) {
    // Look beyond the parent, since OpenConfig declares a key's type on the key's copy under
    // config.
    LinkedNode list = leaf.parent;
    while (list != null && !list.is("list")) {
      list = list.parent;
    }
    return ADDRESS.matcher(leaf.local).matches()
        || (list != null
            && ADDRESS.matcher(list.local).matches()
            && list.keys().contains(leaf.local));
  }
}
