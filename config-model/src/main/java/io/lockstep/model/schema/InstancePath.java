package io.lockstep.model.schema;

import io.lockstep.model.Limits;
import io.lockstep.model.tree.Name;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The value of an instance-identifier, as RFC 7951 spells it. */
public record InstancePath(List<Element> elements) {
  private static final String NAME = "(?:([A-Za-z_][\\w.-]*+):)?([A-Za-z_][\\w.-]*+)";
  private static final Pattern ELEMENT = Pattern.compile("/" + NAME);
  private static final Pattern PREDICATE =
      Pattern.compile(
          "\\[\\s*+(?:([1-9][0-9]{0,8})|(?:\\.|"
              + NAME
              + ")\\s*+=\\s*+('[^']*+'|\"[^\"]*+\"))\\s*+]");

  /**
   * @param keys by local name; a leaf-list's value is under {@code "."}
   * @param position counted from 1, or 0 for none
   */
  public record Element(String module, String local, Map<String, String> keys, int position) {}

  public static InstancePath parse(String text) throws TypeMismatch {
    if (text.length() > Limits.PATH_LENGTH) {
      throw new TypeMismatch("is " + Limits.over(Limits.PATH_LENGTH, "characters in a path"));
    }
    List<Element> elements = new ArrayList<>();
    Matcher name = ELEMENT.matcher(text);
    Matcher predicate = PREDICATE.matcher(text);
    String module = null;
    int at = 0;
    do {
      boolean named = name.region(at, text.length()).lookingAt();
      module = named && name.group(1) != null ? name.group(1) : module;
      if (!named || module == null) {
        throw new TypeMismatch("is no instance-identifier, such as /module:list[key='a']/leaf");
      }
      Map<String, String> keys = new LinkedHashMap<>();
      int position = 0;
      for (at = name.end(); predicate.region(at, text.length()).lookingAt(); at = predicate.end()) {
        String quoted = predicate.group(4);
        if (quoted == null) {
          position = Integer.parseInt(predicate.group(1));
        } else {
          String key = Objects.requireNonNullElse(predicate.group(3), ".");
          keys.put(key, quoted.substring(1, quoted.length() - 1));
        }
      }
      elements.add(new Element(module, name.group(2), keys, position));
    } while (at < text.length());
    return new InstancePath(elements);
  }

  /** Whether it names one node that the model could have, with all the keys on its way. */
  public boolean fits(SchemaNode root) {
    SchemaNode at = root;
    for (Element element : elements) {
      at = at.child(element.module, element.local);
      if (at == null) {
        return false;
      }
      boolean several = at.name().isList() || at.name().isLeafList();
      boolean byPosition = several && !at.isConfig() && element.position > 0;
      if (!byPosition
          && (element.position > 0 || !element.keys.keySet().equals(Set.copyOf(keyNames(at))))) {
        return false;
      }
    }
    return true;
  }

  /** The names that identify an instance of a node, as used in {@link Element#keys}. */
  public static List<String> keyNames(SchemaNode node) {
    return node.name().isLeafList() ? List.of(".") : node.keys().stream().map(Name::local).toList();
  }

  @Override
  public String toString() {
    StringBuilder text = new StringBuilder();
    String module = "";
    for (Element element : elements) {
      text.append('/').append(element.module.equals(module) ? "" : element.module + ":");
      text.append(element.local).append(element.position > 0 ? "[" + element.position + "]" : "");
      element.keys.forEach(
          (key, value) -> {
            char quote = value.contains("'") ? '"' : '\'';
            text.append('[').append(key).append('=');
            text.append(quote).append(value).append(quote).append(']');
          });
      module = element.module;
    }
    return text.toString();
  }
}
