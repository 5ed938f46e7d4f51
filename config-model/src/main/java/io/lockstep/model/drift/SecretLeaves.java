package io.lockstep.model.drift;

import io.lockstep.model.schema.LeafType;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.tree.Node.Leaf;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Value;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** Guesses which leaves devices hide or hash, since few models mark them. */
public final class SecretLeaves {
  private static final Pattern NAME =
      Pattern.compile(".*(password|passwd|secret|passphrase).*|(.*-)?(key|psk)");

  /** Matches a hash or cipher text with a prefix in the style of crypt(3) or LDAP. */
  private static final Pattern MARKED_HASH =
      Pattern.compile("(\\$[\\w-]{1,16}\\$|\\{[A-Z0-9-]{3,12}\\})\\S{4,}");

  private static final Pattern BARE_HASH =
      Pattern.compile("[A-Za-z0-9+/=._-]{24,}( hash2?)?|(7 )?[0-9]{2}([0-9A-F]{2}){4,}");

  private SecretLeaves() {}

  public static boolean isSecret(Schema schema, Path path) {
    SchemaNode node = schema.find(path);
    if (node == null || !node.hasType() || node.isKey()) {
      return false;
    }
    boolean plain =
        node.type() instanceof LeafType.Whole
            || node.type() instanceof LeafType.Bool
            || node.type() instanceof LeafType.Enumeration;
    return node.secret() || (!plain && NAME.matcher(node.name().local()).matches());
  }

  /** Whether a device shows a hash of some kind where it was sent clear text. */
  static boolean isHashOf(Schema schema, Path path, Value sent, Value shown) {
    Predicate<Value> hashed =
        value ->
            MARKED_HASH.matcher(value.text()).matches()
                || (BARE_HASH.matcher(value.text()).matches() && isSecret(schema, path));
    return (shown instanceof Value.Text ? hashed.test(shown) : isMisfitHash(shown))
        && !hashed.test(sent);
  }

  /** Whether a difference is another value in a secret's leaf, or a hash in any leaf. */
  static boolean showsAnotherSecret(Schema schema, Drift drift) {
    return drift.intended() instanceof Leaf
        && drift.actual() instanceof Leaf theirs
        && (isSecret(schema, drift.path()) || MARKED_HASH.matcher(theirs.value().text()).matches());
  }

  /** A hash is often longer than the model allows, and is then kept as the device's own JSON. */
  static boolean isMisfitHash(Value shown) {
    return shown instanceof Value.Json
        && MARKED_HASH.matcher(shown.text().replace("\"", "")).matches();
  }
}
