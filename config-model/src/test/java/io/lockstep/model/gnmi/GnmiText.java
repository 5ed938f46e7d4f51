package io.lockstep.model.gnmi;

import com.google.protobuf.ByteString;
import com.google.protobuf.TextFormat;
import io.lockstep.api.gnmi.Encoding;
import io.lockstep.api.gnmi.GetRequest;
import io.lockstep.api.gnmi.GetResponse;
import io.lockstep.api.gnmi.Notification;
import io.lockstep.api.gnmi.Path;
import io.lockstep.api.gnmi.PathElem;
import io.lockstep.api.gnmi.SetRequest;
import io.lockstep.api.gnmi.TypedValue;
import io.lockstep.api.gnmi.Update;
import io.lockstep.model.BadInput;
import io.lockstep.model.change.Operation;
import io.lockstep.model.gnmi.set.SetParser;
import io.lockstep.model.input.TextPaths;
import io.lockstep.model.schema.Schema;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Stream;

/** gNMI messages from text and back, for tests. In JSON, a single quote stands for a double one. */
public final class GnmiText {
  private GnmiText() {}

  public static Path path(String text) {
    try {
      return TextPaths.parse(text);
    } catch (BadInput e) {
      throw new AssertionError(e);
    }
  }

  public static TypedValue json(String text) {
    return TypedValue.newBuilder()
        .setJsonIetfVal(ByteString.copyFromUtf8(text.replace('\'', '"')))
        .build();
  }

  public static Update update(String path, String json) {
    return Update.newBuilder().setPath(path(path)).setVal(json(json)).build();
  }

  /**
   * From lines of {@code delete PATH}, {@code replace PATH = JSON} or {@code update PATH = JSON}.
   */
  public static SetRequest.Builder set(String... lines) {
    SetRequest.Builder set = SetRequest.newBuilder();
    for (String line : lines) {
      String[] parts = line.substring(line.indexOf(' ') + 1).split(" = ", 2);
      switch (line.substring(0, line.indexOf(' '))) {
        case "delete" -> set.addDelete(path(parts[0]));
        case "replace" -> set.addReplace(update(parts[0], parts[1]));
        case "update" -> set.addUpdate(update(parts[0], parts[1]));
        default -> throw new AssertionError(line);
      }
    }
    return set;
  }

  public static List<Operation> operations(Schema schema, String... lines) {
    try {
      return SetParser.parse(set(lines).build(), target -> schema).getOrDefault("", List.of());
    } catch (BadInput e) {
      throw new AssertionError(e);
    }
  }

  public static GetRequest.Builder get(String... paths) {
    return GetRequest.newBuilder()
        .setEncoding(Encoding.JSON_IETF)
        .addAllPath(Stream.of(paths).map(GnmiText::path).toList());
  }

  public static List<String> lines(GetResponse response) {
    return response.getNotificationList().stream().flatMap(each -> lines(each).stream()).toList();
  }

  /** As {@code delete PATH} and {@code PATH = VALUE}. */
  public static List<String> lines(Notification notification) {
    List<String> lines = new ArrayList<>();
    notification.getDeleteList().forEach(path -> lines.add("delete " + text(path)));
    for (Update update : notification.getUpdateList()) {
      lines.add(text(update.getPath()) + " = " + text(update.getVal()));
    }
    return lines;
  }

  public static String text(Path path) {
    StringBuilder text = new StringBuilder();
    for (PathElem element : path.getElemList()) {
      text.append('/').append(element.getName());
      new TreeMap<>(element.getKeyMap()).forEach((k, v) -> text.append("[" + k + "=" + v + "]"));
    }
    return text.isEmpty() ? "/" : text.toString();
  }

  private static String text(TypedValue value) {
    ByteString json = value.hasJsonVal() ? value.getJsonVal() : value.getJsonIetfVal();
    String text =
        json.isEmpty()
            ? TextFormat.printer().emittingSingleLine(true).printToString(value).strip()
            : json.toStringUtf8();
    return text.replace('"', '\'');
  }
}
