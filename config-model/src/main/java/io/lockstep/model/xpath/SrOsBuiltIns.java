package io.lockstep.model.xpath;

import io.lockstep.model.schema.LeafType;
import io.lockstep.model.schema.SchemaNode;
import java.util.List;
import java.util.regex.Pattern;

/**
 * The list entries that SR OS provides without showing them in its configuration, such as the
 * customer "1". Nokia calls them non-deletable system-provisioned objects. A leafref may name one,
 * though the modules do not say so.
 */
final class SrOsBuiltIns {
  private static final String MODULE = "nokia-conf";

  /**
   * @param path matches the end of a leafref's path
   */
  private record Entries(Pattern path, Pattern key) {
    static Entries of(String path, String key) {
      return new Entries(Pattern.compile("(^|/)" + path + "$"), Pattern.compile(key));
    }
  }

  private static final List<Entries> ENTRIES =
      List.of(
          Entries.of("customer/customer-name", "1"),
          Entries.of("cpu-protection/policy/policy-id", "254|255"),
          Entries.of("log/log-id", "101"),
          Entries.of("router/router-name", "Base|management"),
          Entries.of("qos/.*", "default"));

  private SrOsBuiltIns() {}

  static boolean provides(SchemaNode leaf, LeafType.Reference reference, String value) {
    return leaf.name().module().equals(MODULE)
        && ENTRIES.stream()
            .anyMatch(
                each ->
                    each.key.matcher(value).matches()
                        && each.path.matcher(reference.path().text()).find());
  }
}
