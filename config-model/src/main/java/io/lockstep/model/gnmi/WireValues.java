package io.lockstep.model.gnmi;

import com.google.protobuf.ByteString;
import io.lockstep.api.gnmi.Encoding;
import io.lockstep.api.gnmi.ScalarArray;
import io.lockstep.api.gnmi.TypedValue;
import io.lockstep.api.gnmi.Update;
import io.lockstep.model.json.JsonWriter;
import io.lockstep.model.json.JsonWriter.Names;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Value;
import java.math.BigDecimal;
import java.util.Base64;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Converts nodes to gNMI typed values, and extracts typed values from messages. */
public final class WireValues {
  /** Enough bytes of a JSON value to see its first member, or that it is empty. */
  static final int HEAD_BYTES = 256;

  private static final Pattern FIRST_MEMBER = Pattern.compile("\\s*\\{\\s*\"([^\"]*)\"");

  private WireValues() {}

  /** The PROTO encoding has no form for a branch, so a branch is encoded as JSON_IETF. */
  public static TypedValue of(Path at, Node node, Encoding encoding) {
    if (encoding == Encoding.PROTO && node instanceof Node.Leaf leaf) {
      return scalar(leaf.value(), true);
    }
    return encoding == Encoding.JSON
        ? TypedValue.newBuilder().setJsonVal(JsonWriter.bytes(at, node, Names.PLAIN)).build()
        : TypedValue.newBuilder().setJsonIetfVal(JsonWriter.bytes(at, node, Names.IETF)).build();
  }

  /** Encodes as JSON_IETF inside an object that names the node, as SONiC expects. */
  public static TypedValue wrapped(Path at, Node node) {
    return TypedValue.newBuilder().setJsonIetfVal(JsonWriter.wrapped(at, node, Names.IETF)).build();
  }

  /**
   * @param modules whether an identity names its module
   */
  public static TypedValue scalar(Value value, boolean modules) {
    TypedValue.Builder typed = TypedValue.newBuilder();
    if (value instanceof Value.Bool bool) {
      typed.setBoolVal(bool.value());
    } else if (value instanceof Value.Empty) {
      typed.setBoolVal(true);
    } else if (value instanceof Value.Signed number) {
      typed.setIntVal(number.value());
    } else if (value instanceof Value.Unsigned number) {
      typed.setUintVal(number.value());
    } else if (value instanceof Value.Decimal decimal && fitsDouble(decimal.number())) {
      typed.setDoubleVal(decimal.number().doubleValue());
    } else if (value instanceof Value.Binary binary) {
      typed.setBytesVal(ByteString.copyFrom(Base64.getDecoder().decode(binary.text())));
    } else if (value instanceof Value.Json json) {
      typed.setJsonIetfVal(ByteString.copyFromUtf8(json.text()));
    } else if (value instanceof Value.Many many) {
      ScalarArray.Builder elements = typed.getLeaflistValBuilder();
      many.values().forEach(element -> elements.addElement(scalar(element, modules)));
    } else {
      typed.setStringVal(text(value, modules));
    }
    return typed.build();
  }

  /** An update's value. Old clients and devices put JSON into a field that is obsolete now. */
  public static TypedValue in(Update update) {
    Encoding old = update.getValue().getType();
    return !update.hasVal()
            && update.hasValue()
            && (old == Encoding.JSON || old == Encoding.JSON_IETF)
        ? TypedValue.newBuilder().setJsonVal(update.getValue().getValue()).build()
        : update.getVal();
  }

  /** Returns the value's JSON or JSON_IETF bytes; empty if the value is not JSON. */
  public static ByteString json(TypedValue value) {
    return value.hasJsonVal() ? value.getJsonVal() : value.getJsonIetfVal();
  }

  /** The name of the first member of its JSON object; empty if it has none. */
  public static String firstMember(TypedValue value) {
    ByteString json = json(value);
    Matcher first =
        FIRST_MEMBER.matcher(json.substring(0, Math.min(json.size(), HEAD_BYTES)).toStringUtf8());
    return first.lookingAt() ? first.group(1) : "";
  }

  static String text(Value value, boolean modules) {
    return !modules && value instanceof Value.Identity identity ? identity.name() : value.text();
  }

  /** A decimal with more digits than a double holds is sent as text, so that no digit is lost. */
  private static boolean fitsDouble(BigDecimal number) {
    return BigDecimal.valueOf(number.doubleValue()).compareTo(number) == 0;
  }
}
