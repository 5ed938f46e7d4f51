package io.lockstep.model.input;

import io.lockstep.model.schema.ErrorText;
import io.lockstep.model.schema.OpenConfig;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.schema.SrLinux;
import io.lockstep.model.schema.TypoHints;
import java.util.List;
import java.util.stream.Collectors;

/** Finds the schema node that a name in a path or in JSON refers to. */
final class ChildLookup {
  private ChildLookup() {}

  /** Returns every child that a name may refer to. The name may include its module. */
  static List<SchemaNode> named(SchemaNode parent, String name) {
    int colon = name.indexOf(':');
    if (colon >= 0) {
      SchemaNode child = parent.child(name.substring(0, colon), name.substring(colon + 1));
      return child == null ? List.of() : List.of(child);
    }
    List<SchemaNode> all = parent.children(name);
    if (all.size() > 1 && parent.parent() == null) {
      // Prefer OpenConfig, gNMI's default origin, to the IETF /interfaces that its models import.
      List<SchemaNode> preferred =
          all.stream().filter(child -> OpenConfig.owns(child.name().module())).toList();
      if (preferred.isEmpty()) {
        // Prefer a vendor's module to the IETF modules, such as ietf-system, that are shipped with
        // it.
        preferred =
            all.stream().filter(child -> !child.name().module().startsWith("ietf-")).toList();
      }
      return preferred.size() == 1 ? preferred : all;
    }
    return all;
  }

  /**
   * Like {@link #named}, for the first name of a path. SR Linux ships its own {@code /system}
   * beside OpenConfig's; SR Linux's is chosen if more of the path matches there.
   */
  static List<SchemaNode> top(SchemaNode root, List<String> path) {
    List<SchemaNode> found = named(root, path.get(0));
    for (SchemaNode other : root.children(path.get(0))) {
      if (found.size() == 1
          && !found.contains(other)
          && SrLinux.owns(other.name().module())
          && fittingNames(other, path) > fittingNames(found.get(0), path)) {
        return List.of(other);
      }
    }
    return found;
  }

  private static int fittingNames(SchemaNode top, List<String> path) {
    int count = 1;
    for (SchemaNode at = top; count < path.size(); count++) {
      List<SchemaNode> next = named(at, path.get(count));
      if (next.isEmpty()) {
        break;
      }
      at = next.get(0);
    }
    return count;
  }

  /** Explains why {@link #named} returned no node, or several. */
  static String whyNoMatch(SchemaNode parent, String name) {
    String local = name.substring(name.indexOf(':') + 1);
    List<SchemaNode> sameNamed = parent.children(local);
    if (!sameNamed.isEmpty()) {
      return ErrorText.quote(name)
          + (local.equals(name) ? " is ambiguous: write " : " has the wrong module: write ")
          + qualified(sameNamed);
    }
    List<String> known = parent.children().stream().map(child -> child.name().local()).toList();
    String hint = TypoHints.hint(local, known);
    for (SchemaNode config : parent.children("config")) {
      hint = config.children(local).isEmpty() ? hint : "; did you mean \"config/" + local + "\"?";
    }
    return "the model has no " + ErrorText.quote(name) + " here" + hint;
  }

  static String qualified(List<SchemaNode> nodes) {
    return nodes.stream().map(node -> node.name().toString()).collect(Collectors.joining(" or "));
  }
}
