package io.lockstep.cli.terminal;

import static org.assertj.core.api.Assertions.assertThat;

import io.lockstep.model.Durations;
import java.io.StringWriter;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TerminalTest {
  private final StringWriter out = new StringWriter();
  private final Terminal terminal = new Terminal(out, out, Map.of("NO_COLOR", "1"), true);

  @Test
  void columnsAreAlignedWhateverTheScriptAndHaveNoTrailingSpaces() {
    new Table("A", "B", "C").row("東京", "x", "").row("e\u0301", "", "z").print(terminal);
    assertThat(out.toString()).isEqualTo("A     B  C\n東京  x\ne\u0301        z\n");
  }

  @Test
  void embeddedJsonKeepsEveryDigitAndCharacter() {
    Json.embedded("[18446744073709551615,3.010,\"\u009b\"]").printOnOneLine(terminal);
    assertThat(out.toString()).isEqualTo("[18446744073709551615,3.010,\"\\u009b\"]\n");
  }

  @ParameterizedTest
  @ValueSource(strings = {"250ms", "1.5s", "30s", "5m", "1h30m", "1h5s"})
  void durationsReadAsTheyAreWritten(String text) {
    assertThat(Durations.parse(text).map(Durations::format)).contains(text);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "5", "m", "-1s", "5 m", "5mm", "99999999999999999999s"})
  void otherTextIsNoDuration(String text) {
    assertThat(Durations.parse(text)).isEmpty();
  }

  @Test
  void namesSortAsPeopleCount() {
    assertThat(Stream.of("leaf-10", "leaf-2", "leaf", "core-1").sorted(Phrases.naturalOrder()))
        .containsExactly("core-1", "leaf", "leaf-2", "leaf-10");
  }
}
