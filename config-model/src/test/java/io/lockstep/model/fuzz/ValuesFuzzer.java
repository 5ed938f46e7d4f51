package io.lockstep.model.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import io.lockstep.api.gnmi.TypedValue;
import io.lockstep.model.BadInput;
import io.lockstep.model.Lab;
import io.lockstep.model.input.ValueReader;
import io.lockstep.model.json.JsonWriter;
import io.lockstep.model.schema.Mode;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Path;
import java.util.List;

/** The first byte picks a leaf and the second a mode. The rest is a typed value, or else text. */
public final class ValuesFuzzer {
  private static final List<Mode> MODES = List.of(Mode.values());
  private static final List<Path> LEAVES =
      Lab.schema().root().child("lab", "system").children().stream()
          .filter(child -> child.isConfig() && child.hasType())
          .map(SchemaNode::path)
          .toList();

  private ValuesFuzzer() {}

  /** Loads what it needs before Jazzer times any input. */
  public static void fuzzerInitialize() {
    fuzzerTestOneInput(new byte[] {'1', '1'});
  }

  public static void fuzzerTestOneInput(byte[] input) {
    if (input.length < 2) {
      return;
    }
    Path leaf = LEAVES.get(Math.floorMod(input[0], LEAVES.size()));
    Mode mode = MODES.get(Math.floorMod(input[1], MODES.size()));
    Node node;
    try {
      node =
          new ValueReader(Lab.schema(), mode)
              .read(leaf, value(ByteString.copyFrom(input).substring(2)));
    } catch (BadInput refused) {
      assertThat(mode).isNotEqualTo(Mode.TOLERANT);
      return;
    }
    if (node != null) {
      String json = JsonWriter.ietf(leaf, node);
      assertThat(Lab.unchecked(() -> new ValueReader(Lab.schema(), Mode.STRICT).json(leaf, json)))
          .isEqualTo(node);
    }
  }

  private static TypedValue value(ByteString bytes) {
    try {
      return TypedValue.parseFrom(bytes);
    } catch (InvalidProtocolBufferException notTyped) {
      return TypedValue.newBuilder().setStringVal(bytes.toStringUtf8()).build();
    }
  }
}
