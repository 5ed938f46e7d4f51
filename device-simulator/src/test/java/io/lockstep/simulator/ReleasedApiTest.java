package io.lockstep.simulator;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.SortedSet;
import org.junit.jupiter.api.Test;

/**
 * Fails when a released signature is removed or changed. New signatures are allowed.
 *
 * <p>Each run writes the current signatures to {@code target/released-api.txt}. To make a release,
 * copy that file over the one in {@code src/test/resources}.
 */
class ReleasedApiTest {
  private static final String FILE = "released-api.txt";
  private static final String INDENT = "  ";

  @Test
  void everyReleasedSignatureStillExists() throws Exception {
    List<String> current = lines(ApiSignatures.current());
    Files.write(Files.createDirectories(Path.of("target")).resolve(FILE), current);

    List<String> missing = signatures(Files.readAllLines(Path.of("src/test/resources", FILE)));
    assertThat(missing).isNotEmpty();
    missing.removeAll(signatures(current));
    assertThat(missing).as("released signatures that this build lacks").isEmpty();
  }

  /** The file's format: a line for each type, followed by an indented line for each member. */
  private static List<String> lines(SortedMap<String, SortedSet<String>> membersByType) {
    List<String> lines = new ArrayList<>();
    membersByType.forEach(
        (type, members) -> {
          lines.add(type);
          members.forEach(member -> lines.add(INDENT + member));
        });
    return lines;
  }

  /** Puts each member's type in front of it, so that a line can be compared on its own. */
  private static List<String> signatures(List<String> lines) {
    List<String> signatures = new ArrayList<>();
    String type = "";
    for (String line : lines) {
      if (line.startsWith(INDENT)) {
        signatures.add(type + ": " + line.strip());
      } else {
        type = line;
        signatures.add(type);
      }
    }
    return signatures;
  }
}
