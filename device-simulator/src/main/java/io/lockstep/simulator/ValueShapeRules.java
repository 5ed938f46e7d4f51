package io.lockstep.simulator;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.google.protobuf.ByteString;
import io.lockstep.api.gnmi.TypedValue;
import io.lockstep.model.BadInput;
import io.lockstep.model.gnmi.RequestRules;
import io.lockstep.model.gnmi.WireValues;
import io.lockstep.model.input.ValueReader;
import io.lockstep.model.schema.Mode;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Checks that a Set's values have a shape that the {@link Personality} accepts. */
final class ValueShapeRules {
  private static final JsonFactory JSON = new JsonFactory();

  private ValueShapeRules() {}

  static void check(Personality personality, Schema schema, Path path, TypedValue value)
      throws BadInput {
    boolean json = value.hasJsonVal() || value.hasJsonIetfVal();
    List<String> members = json ? members(WireValues.json(value)) : List.of();
    boolean anydata = !path.isRoot() && path.last().name().kind() == Name.Kind.ANYDATA;
    switch (personality) {
      case GENERIC -> {
        needIetf(path, value);
        new ValueReader(schema, Mode.STRICT).read(path, value);
        needModules(path, members);
      }
      case SCALAR -> {
        if (json && !anydata && (path.holdsValue() || !onlyNames(path, members))) {
          throw RequestRules.unsupported(path + ": values must be scalars, one for each leaf");
        }
      }
      case SROS -> needModules(path, members);
      case IOSXR -> {
        needIetf(path, value);
        if (!path.holdsValue() && !onlyNames(path, members)) {
          throw new BadInput(path + ": values must come leaf by leaf");
        }
      }
      case SONIC -> {
        needIetf(path, value);
        if (!path.isRoot() && !members.equals(List.of(path.last().name().toString()))) {
          throw new BadInput(path + ": the value must be wrapped in " + path.last().name());
        }
      }
      case LENIENT, EOS, SRLINUX, JUNOS -> {}
    }
  }

  private static void needIetf(Path path, TypedValue value) throws BadInput {
    if (!value.hasJsonIetfVal()) {
      throw RequestRules.unsupported(path + ": the only encoding is JSON_IETF");
    }
  }

  private static void needModules(Path path, List<String> members) throws BadInput {
    for (String member : members) {
      if (!path.holdsValue() && !member.contains(":")) {
        throw new BadInput(path + ": the member " + member + " needs its module");
      }
    }
  }

  /** Whether the value only states that an entry or a presence container exists. */
  private static boolean onlyNames(Path path, List<String> members) {
    return !path.isRoot()
        && (path.last().isEntry() || Trees.isPresence(path))
        && path.last().key().names().stream().map(Name::toString).toList().containsAll(members);
  }

  /**
   * Returns the top-level member names of a JSON object. Malformed JSON is left for the parser to
   * report.
   */
  private static List<String> members(ByteString json) {
    List<String> members = new ArrayList<>();
    try (JsonParser in = JSON.createParser(json.newInput())) {
      if (in.nextToken() == JsonToken.START_OBJECT) {
        while (in.nextToken() == JsonToken.FIELD_NAME) {
          members.add(in.currentName());
          in.nextToken();
          in.skipChildren();
        }
      }
      return members;
    } catch (IOException malformed) {
      return members;
    }
  }
}
