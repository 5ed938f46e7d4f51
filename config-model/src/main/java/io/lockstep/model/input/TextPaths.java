package io.lockstep.model.input;

import io.lockstep.api.gnmi.Path;
import io.lockstep.api.gnmi.PathElem;
import io.lockstep.model.BadInput;
import io.lockstep.model.Limits;
import io.lockstep.model.schema.ErrorText;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.tree.Path.Step;
import java.util.List;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Parses and formats gNMI paths as text: {@code origin:/a/b[key=value]}. In a key, only {@code ]}
 * and the backslash must be escaped. A module prefix stays part of its name, and is not an origin.
 */
public final class TextPaths {
  private static final Pattern ORIGIN = Pattern.compile("([\\w.-]+):(?=/)");

  /** The two sides of {@code PATH=VALUE}. */
  public record Assignment(Path path, String value) {}

  private final String text;
  private int at;

  private TextPaths(String text) {
    this.text = text;
  }

  public static Path parse(String text) throws BadInput {
    if (text.length() > Limits.PATH_LENGTH) {
      throw new BadInput(
          ErrorText.quote(text) + ": " + Limits.over(Limits.PATH_LENGTH, "characters in a path"));
    }
    return new TextPaths(text.strip()).path();
  }

  /** Splits at the first {@code =} outside a key. */
  public static Assignment assignment(String text) throws BadInput {
    boolean inKey = false;
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c == '=' && !inKey) {
        return new Assignment(parse(text.substring(0, i)), text.substring(i + 1));
      }
      inKey = c == '[' || (inKey && c != ']');
      i += c == '\\' ? 1 : 0;
    }
    throw new BadInput(ErrorText.quote(text) + (inKey ? ": a key has no ]" : ": not PATH=VALUE"));
  }

  /** Formats a path with its origin and without its target. Keys are sorted by name. */
  public static String format(Path path) {
    StringBuilder text = new StringBuilder();
    for (PathElem elem : path.getElemList()) {
      text.append('/').append(escape(elem.getName(), "/[]="));
      new TreeMap<>(elem.getKeyMap())
          .forEach(
              (key, value) ->
                  text.append('[')
                      .append(escape(key, "=]"))
                      .append('=')
                      .append(escape(value, "]"))
                      .append(']'));
    }
    return (path.getOrigin().isEmpty() ? "" : path.getOrigin() + ":")
        + (text.isEmpty() ? "/" : text);
  }

  /**
   * Like the path's {@code toString}, but adds each module that is needed to parse it back
   * unambiguously.
   */
  public static String format(Schema schema, io.lockstep.model.tree.Path path) {
    if (path.isRoot() || schema.find(path) == null) {
      return path.toString();
    }
    StringBuilder text = new StringBuilder();
    SchemaNode parent = schema.root();
    String module = path.steps().get(0).name().module();
    for (Step step : path.steps()) {
      SchemaNode node = parent.require(step.name());
      String name = step.name().below(module);
      boolean clear = ChildLookup.named(parent, name).equals(List.of(node));
      text.append('/').append(clear ? name : step.name().toString()).append(step.key());
      parent = node;
      module = step.name().module();
    }
    return text.toString();
  }

  private static String escape(String raw, String special) {
    StringBuilder escaped = new StringBuilder();
    for (int i = 0; i < raw.length(); i++) {
      char c = raw.charAt(i);
      escaped.append(c == '\\' || special.indexOf(c) >= 0 ? "\\" : "").append(c);
    }
    return escaped.toString();
  }

  private Path path() throws BadInput {
    Path.Builder path = Path.newBuilder();
    Matcher origin = ORIGIN.matcher(text);
    if (origin.lookingAt()) {
      path.setOrigin(origin.group(1));
      at = origin.end();
    }
    consume('/');
    while (at < text.length()) {
      path.addElem(element());
      if (at < text.length() && !consume('/')) {
        throw error("a / must follow an element; in a key, write ] as \\]");
      }
    }
    return path.build();
  }

  private PathElem element() throws BadInput {
    PathElem.Builder elem = PathElem.newBuilder().setName(until("/[]").strip());
    if (elem.getName().isEmpty()) {
      throw error("an element has no name");
    }
    while (consume('[')) {
      String key = until("=]");
      if (key.isEmpty() || !consume('=')) {
        throw error("a key is written [name=value]");
      }
      if (elem.containsKey(key)) {
        throw error("the key " + ErrorText.quote(key) + " is given twice");
      }
      elem.putKey(key, until("]"));
      if (!consume(']')) {
        throw error("a key has no ]");
      }
    }
    return elem.build();
  }

  /** A backslash before an ordinary character is literal, as in {@code DOMAIN\name}. */
  private String until(String stops) {
    StringBuilder part = new StringBuilder();
    while (at < text.length() && stops.indexOf(text.charAt(at)) < 0) {
      if (text.charAt(at) == '\\'
          && at + 1 < text.length()
          && "\\/[]=".indexOf(text.charAt(at + 1)) >= 0) {
        at++;
      }
      part.append(text.charAt(at++));
    }
    return part.toString();
  }

  private boolean consume(char c) {
    boolean seen = at < text.length() && text.charAt(at) == c;
    at += seen ? 1 : 0;
    return seen;
  }

  private BadInput error(String why) {
    return new BadInput(ErrorText.quote(text) + " is no path: " + why);
  }
}
