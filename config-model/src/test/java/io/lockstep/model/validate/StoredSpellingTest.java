package io.lockstep.model.validate;

import static org.assertj.core.api.Assertions.assertThat;

import io.lockstep.model.Lab;
import io.lockstep.model.TestModels;
import io.lockstep.model.change.Config;
import io.lockstep.model.change.Footprint;
import io.lockstep.model.change.Goal;
import io.lockstep.model.change.PathSet;
import io.lockstep.model.change.Reading;
import io.lockstep.model.drift.Correction;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StoredSpellingTest {
  private static final String WRITTEN =
      "{'neighbor': [{'ip': '%s', 'note': 'a', 'route': [{'prefix': '2001:DB8::/32'}]}]}";

  private final Schema schema = TestModels.addresses().verbatim();
  private final Config written = config(WRITTEN.formatted("0::A"));
  private final Goal undo =
      new Goal(
          Config.EMPTY,
          false,
          Footprint.between(written, Config.EMPTY, PathSet.EMPTY),
          PathSet.EMPTY,
          Goal.Unshown.ALL);

  @ParameterizedTest
  @ValueSource(strings = {"0::A", "::a", "0:0::000A"})
  void aDeviceIsComparedWhateverItsSpelling(String shown) {
    String device = WRITTEN.formatted(shown).replace("DB8", "db8");

    assertThat(correction(undo, device)).containsExactly("DELETE /neighbor[ip=0::A]");
    assertThat(correction(Goal.everything(written), device)).isEmpty();
  }

  @Test
  void anotherSpellingThatTheDeviceHoldsApartIsLeftAlone() {
    assertThat(correction(undo, "{'neighbor': [{'ip': '0::A'}, {'ip': '::a', 'weight': 1}]}"))
        .containsExactly("DELETE /neighbor[ip=0::A]");
  }

  @Test
  void onlyUnderAVerbatimModelIsTheWholeListRead() {
    assertThat(new StoredSpelling(schema, undo).toRead(undo.toRead()))
        .map(Path::toString)
        .containsExactly("/neighbor");
    assertThat(new StoredSpelling(schema.canonical(), undo).toRead(undo.toRead()))
        .map(Path::toString)
        .containsExactly("/neighbor[ip=0::A]");
  }

  private List<String> correction(Goal goal, String device) {
    Reading reading = new StoredSpelling(schema, goal).of(Reading.whole(config(device).root()));
    return Correction.of(schema, goal, reading).operations().stream()
        .map(operation -> operation.verb() + " " + operation.path())
        .toList();
  }

  private Config config(String json) {
    return new Config(Lab.tree(schema, json), PathSet.EMPTY);
  }
}
