package io.lockstep.model;

import static org.assertj.core.api.Assertions.assertThat;

import io.lockstep.model.change.Config;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.OperationReader;
import io.lockstep.model.change.OperationWriter;
import io.lockstep.model.change.PathSet;
import io.lockstep.model.change.Transition;
import io.lockstep.model.input.PathResolver;
import io.lockstep.model.input.TextPaths;
import io.lockstep.model.input.ValueReader;
import io.lockstep.model.json.JsonWriter;
import io.lockstep.model.schema.Mode;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import io.lockstep.model.validate.Validator;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Seeded properties of random trees, paths and changes. */
class RoundTripTest {
  private static final int ROUNDS = 1000 * Integer.getInteger("scale", 1);

  @ParameterizedTest
  @ValueSource(strings = {"lab", "kinds", "openconfig"})
  void jsonReadsBackEqual(String model) throws BadInput {
    Schema schema = TestModels.named(model).schema();
    RandomEdits edits = new RandomEdits(schema);
    for (int i = 0; i < ROUNDS; i++) {
      Branch root = edits.tree();
      assertThat(
              new ValueReader(schema, Mode.STRICT)
                  .json(Path.ROOT, JsonWriter.ietf(Path.ROOT, root)))
          .isEqualTo(root);
      Path path = edits.path(root);
      Node node = Trees.find(root, path);
      if (node != null) {
        ValueReader reader = new ValueReader(schema, Mode.LENIENT);
        assertThat(reader.json(path, JsonWriter.ietf(path, node))).isEqualTo(node);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"lab", "kinds"})
  void pathsReadBackEqual(String model) throws BadInput {
    Schema schema = TestModels.named(model).schema();
    RandomEdits edits = new RandomEdits(schema);
    for (int i = 0; i < ROUNDS; i++) {
      Path path = edits.path(Branch.EMPTY);
      assertThat(
              PathResolver.write(schema, PathResolver.NO_PREFIX, TextPaths.parse(path.toString())))
          .isEqualTo(path);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"lab", "kinds"})
  void storedOperationsAndConfigurationsReadBackEqual(String model) {
    RandomEdits edits = new RandomEdits(TestModels.named(model).schema());
    Config config = Config.EMPTY;
    for (int i = 1; i <= ROUNDS; i++) {
      Operation fresh = Operation.replace(Path.ROOT, edits.tree());
      assertThat(OperationReader.read(OperationWriter.write(List.of(fresh)), 0))
          .containsExactly(fresh);
      List<Operation> change = edits.change(config.root(), i);
      assertThat(OperationReader.read(OperationWriter.write(change), 0)).isEqualTo(change);
      config = config.apply(change);
      assertThat(OperationReader.readConfig(OperationWriter.write(config))).isEqualTo(config);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "lab, true",
    "lab, false",
    "kinds, true",
    "kinds, false",
    "openconfig, true",
    "openconfig, false"
  })
  void aChangeThenItsInverseIsTheOriginal(String model, boolean deviceWasRead) {
    Validator validator = TestModels.named(model);
    RandomEdits edits = new RandomEdits(validator.schema());
    Config config = Config.EMPTY;
    for (int i = 1; i <= ROUNDS; i++) {
      Config before = i % 50 == 0 ? Config.EMPTY : config;
      List<Operation> change =
          OperationReader.read(
              OperationWriter.write(
                  validator.expand(before.root(), edits.change(before.root(), i))),
              i);
      config = before.apply(change);
      List<Operation> inverse =
          Transition.between(config, before, deviceWasRead ? PathSet.EMPTY : PathSet.ALL);

      Config restored = config.apply(inverse);
      assertThat(restored.cleared()).isEqualTo(before.cleared());
      assertThat(restored.root())
          .as(
              () ->
                  change
                      + "\nundone by "
                      + inverse
                      + "\non "
                      + JsonWriter.ietf(Path.ROOT, before.root()))
          .isEqualTo(before.root());
    }
  }
}
