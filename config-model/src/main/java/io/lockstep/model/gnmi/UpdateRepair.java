package io.lockstep.model.gnmi;

import com.google.protobuf.ByteString;
import io.lockstep.api.gnmi.PathElem;
import io.lockstep.api.gnmi.TypedValue;
import io.lockstep.model.BadInput;
import io.lockstep.model.input.TextPaths;
import io.lockstep.model.input.ValueReader;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Puts an update from a device into the form that gNMI prescribes, where the device departs from
 * that form and its meaning is plain. Anything else is left as it is, for the reader to refuse.
 */
final class UpdateRepair {
  private static final Pattern QUOTED_KEY = Pattern.compile("=(['\"])(.*?)\\1]");
  private static final Pattern JSON_LITERAL =
      Pattern.compile("true|false|null|-?(0|[1-9]\\d*)(\\.\\d+)?([eE][+-]?\\d+)?");
  private static final ByteString BYTE_ORDER_MARK = ByteString.copyFromUtf8("\uFEFF");

  private UpdateRepair() {}

  /** The prefix and the path as one. */
  static io.lockstep.api.gnmi.Path.Builder joined(
      Schema schema, io.lockstep.api.gnmi.Path prefix, io.lockstep.api.gnmi.Path path) {
    List<PathElem> above = elements(prefix);
    List<PathElem> below = elements(path);
    var whole = prefix.toBuilder().mergeFrom(path);
    if (above == null || below == null) {
      return whole;
    }
    whole.clearElem().clearElement();
    return (repeats(schema, above, below) ? whole : whole.addAllElem(above)).addAllElem(below);
  }

  /** Old devices write a path in the obsolete field, with keys in quotes. Null if malformed. */
  private static @Nullable List<PathElem> elements(io.lockstep.api.gnmi.Path path) {
    if (path.getElemCount() > 0 || path.getElementCount() == 0) {
      return path.getElemList();
    }
    try {
      String text = "/" + String.join("/", path.getElementList());
      return TextPaths.parse(QUOTED_KEY.matcher(text).replaceAll("=$2]")).getElemList();
    } catch (BadInput malformed) {
      return null;
    }
  }

  /** Whether the path starts at the root, though it has a prefix. */
  private static boolean repeats(Schema schema, List<PathElem> prefix, List<PathElem> path) {
    if (prefix.isEmpty()
        || path.size() < prefix.size()
        || !path.subList(0, prefix.size()).equals(prefix)) {
      return false;
    }
    List<SchemaNode> places = List.of(schema.root());
    for (PathElem element : prefix) {
      places = places.stream().flatMap(at -> children(at, element.getName()).stream()).toList();
    }
    return places.stream().allMatch(at -> children(at, path.get(0).getName()).isEmpty());
  }

  /**
   * Repairs a value's kind: JSON where a subtree belongs, and text where a leaf's JSON lacks
   * quotes.
   */
  static TypedValue value(Path at, TypedValue value) {
    boolean isJson = value.hasJsonVal() || value.hasJsonIetfVal();
    if (!isJson) {
      ByteString text = at.holdsValue() ? null : textIn(value);
      return text == null ? value : json(trimmed(text));
    }
    ByteString json = trimmed(WireValues.json(value));
    if (at.holdsValue() && !isAnydata(at) && isBareText(json)) {
      return TypedValue.newBuilder().setAsciiVal(json.toStringUtf8()).build();
    }
    if (!at.holdsValue() && !json.isEmpty() && json.byteAt(0) == '"') {
      String inner = ValueReader.string(json);
      return inner == null ? json(json) : json(trimmed(ByteString.copyFromUtf8(inner)));
    }
    return json(json);
  }

  private static @Nullable ByteString textIn(TypedValue value) {
    return switch (value.getValueCase()) {
      case STRING_VAL -> value.getStringValBytes();
      case ASCII_VAL -> value.getAsciiValBytes();
      case BYTES_VAL -> value.getBytesVal();
      default -> null;
    };
  }

  /** Strips white space, a byte-order mark, and the zero byte that ends a C string. */
  private static ByteString trimmed(ByteString json) {
    int start = json.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK.size() : 0;
    int end = json.size();
    while (start < end && isBlank(json.byteAt(start))) {
      start++;
    }
    while (end > start && isBlank(json.byteAt(end - 1))) {
      end--;
    }
    return json.substring(start, end);
  }

  private static boolean isBlank(byte character) {
    return character >= 0 && character <= ' ';
  }

  private static boolean isBareText(ByteString json) {
    if (json.isEmpty() || "\"[{".indexOf(json.byteAt(0)) >= 0 || !json.isValidUtf8()) {
      return false;
    }
    return !JSON_LITERAL.matcher(json.toStringUtf8()).matches();
  }

  private static TypedValue json(ByteString json) {
    return TypedValue.newBuilder().setJsonIetfVal(json).build();
  }

  /**
   * Returns the path at which a JSON value really belongs. Clixon and onos-config answer any path
   * with a tree from the root, and other devices omit the path.
   *
   * @param named the path of the update
   * @param asked the paths of the request
   */
  static Path place(Schema schema, Path named, List<Path> asked, TypedValue value) {
    String member = WireValues.firstMember(value);
    if (member.isEmpty() || isAnydata(named)) {
      return named;
    }
    if (member.contains(":") && ValueReader.ROOT_WRAPPERS.contains(member)) {
      return Path.ROOT;
    }
    if (fits(schema, named, member)) {
      return named;
    }
    if (named.isRoot()) {
      return asked.size() == 1 && fits(schema, asked.get(0), member) ? asked.get(0) : named;
    }
    return isNameOf(named.steps().get(0).name(), member) ? Path.ROOT : named;
  }

  /** Whether an object with this member can be the value at a path, wrapped or not. */
  private static boolean fits(Schema schema, Path path, String member) {
    return (!path.isRoot() && isNameOf(path.last().name(), member))
        || children(schema.require(path), member).stream()
            .anyMatch(child -> isNameOf(child.name(), member));
  }

  private static boolean isNameOf(Name name, String member) {
    return member.equals(name.local()) || member.equals(name.toString());
  }

  private static List<SchemaNode> children(SchemaNode parent, String name) {
    return parent.children(name.substring(name.indexOf(':') + 1));
  }

  static boolean isAnydata(Path path) {
    return !path.isRoot() && path.last().name().kind() == Name.Kind.ANYDATA;
  }
}
