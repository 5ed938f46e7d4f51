package io.lockstep.cli.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lockstep.api.v1.Check;
import io.lockstep.model.BadInput;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ChecksFileTest {
  private static final String YAML =
      """
      checks:
        - name: Zürich stays up
          path: /interfaces/interface[name=*]/state/oper-status
          stays: UP                     # each leaf that had this value
        - name: routes
          labels: {role: spine}
          path: /prefixes/installed
          expect: after >= before * 0.9 # for each leaf
      """;

  private static final List<Check> CHECKS =
      List.of(
          Check.newBuilder()
              .setName("Zürich stays up")
              .setPath("/interfaces/interface[name=*]/state/oper-status")
              .setStays("UP")
              .build(),
          Check.newBuilder()
              .setName("routes")
              .putLabels("role", "spine")
              .setPath("/prefixes/installed")
              .setExpect("after >= before * 0.9")
              .build());

  private static List<Check> withoutSources(InputFile file) throws BadInput {
    return ChecksFile.read(file).stream()
        .map(one -> one.toBuilder().clearSource().build())
        .toList();
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "windows-1252"})
  void theWayItWasSavedDoesNotMatter(String charset, @TempDir Path folder) throws Exception {
    String text = (charset.startsWith("UTF") ? "\ufeff" : "") + YAML.replace("\n", " \r\n");
    Path file = Files.writeString(folder.resolve("c.yaml"), text, Charset.forName(charset));
    assertThat(withoutSources(InputFile.read(file, null))).isEqualTo(CHECKS);
  }

  @Test
  void aBareListInJsonReadsTheSame() throws BadInput {
    String json =
        """
        [{"Name": "Zürich stays up", "Stays": "UP",
          "Path": " /interfaces/interface[name=*]/state/oper-status"},
         {"name": "routes", "label": "role=spine", "path": "/prefixes/installed",
          "expect": "after >= before * 0.9\\n"},]
        """;
    assertThat(withoutSources(new InputFile("c.json", json))).isEqualTo(CHECKS);
  }

  @Test
  void aValueStaysAsTypedAndACheckWithoutANameTakesItsPath() throws BadInput {
    assertThat(ChecksFile.read(new InputFile("c.yaml", "\n- {path: /a, stays: 010}")))
        .containsExactly(
            Check.newBuilder()
                .setName("/a")
                .setPath("/a")
                .setStays("010")
                .setSource("c.yaml:2")
                .build());
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "# later", "checks:", "checks: []", "x-shared: 1"})
  void aFileWithoutChecksIsRefused(String text) {
    assertThatThrownBy(() -> ChecksFile.read(new InputFile("c.yaml", text)))
        .hasMessage("c.yaml: it has no checks");
  }

  @Test
  void everyMistakeIsNamedWithItsLine() {
    String text =
        """
        checks:
          - {name: a, stays: up}
          - {name: b, path: /b}
          - {name: c, path: /c, stays: up, expect: after > 0}
          - {name: c, path: /d, stays: up}
          - {name: e, path: /e, expext: after > 0}
          - {name: f, path: /f, stays: up, labels: {}}
          - {name: g, path: /g, stays: }
          - {name: h, path: /h, stays: [up, testing]}
          - {name: i, path: /i, expect: ' '}
        """;
    assertThatThrownBy(() -> ChecksFile.read(new InputFile("c.yaml", text)))
        .isInstanceOfSatisfying(
            BadInput.class,
            refused ->
                assertThat(refused.reasons())
                    .containsExactly(
                        "c.yaml:2: a check needs a path",
                        "c.yaml:3: a check needs \"stays\" or \"expect\"",
                        "c.yaml:4: a check has \"stays\" or \"expect\", not both",
                        "c.yaml:5: the check at line 4 is also named \"c\"; give each its own name",
                        "c.yaml:6: a check has no key \"expext\"; did you mean \"expect\"?",
                        "c.yaml:7: \"labels\" is empty",
                        "c.yaml:8: \"stays\" has no value",
                        "c.yaml:9: \"stays\" must be a single value",
                        "c.yaml:10: \"expect\" is empty"));
  }
}
