package io.lockstep.model.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.lockstep.model.BadInput;
import io.lockstep.model.Lab;
import io.lockstep.model.TestModels;
import io.lockstep.model.input.TextFiles;
import io.lockstep.model.input.ValueReader;
import io.lockstep.model.json.JsonWriter;
import io.lockstep.model.schema.Mode;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Path;
import io.lockstep.model.validate.Validator;
import io.lockstep.model.validate.Violation;
import java.util.List;

/** Any file is refused, or else gives a tree that fits its model and reads back the same. */
public final class JsonFuzzer {
  private JsonFuzzer() {}

  /** Compiles the models before Jazzer times any input. */
  public static void fuzzerInitialize() {
    fuzzerTestOneInput("{}".getBytes(UTF_8));
  }

  public static void fuzzerTestOneInput(byte[] input) {
    String json;
    try {
      json = TextFiles.decode(input);
    } catch (BadInput refused) {
      return;
    }
    for (Validator validator : List.of(Lab.validator(), TestModels.kinds())) {
      for (Mode mode : Mode.values()) {
        read(validator, mode, json);
      }
    }
  }

  private static void read(Validator validator, Mode mode, String json) {
    Branch root;
    try {
      root = (Branch) new ValueReader(validator.schema(), mode).json(Path.ROOT, json);
    } catch (BadInput refused) {
      assertThat(mode).isNotEqualTo(Mode.TOLERANT);
      return;
    }
    if (root != null) {
      assertThat(validator.all(root))
          .noneMatch(violation -> violation.rule() == Violation.Rule.TYPE);
      ValueReader strict = new ValueReader(validator.schema(), Mode.STRICT);
      assertThat(Lab.unchecked(() -> strict.json(Path.ROOT, JsonWriter.ietf(Path.ROOT, root))))
          .isEqualTo(root);
    }
  }
}
