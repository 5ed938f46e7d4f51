package io.lockstep.controller.proof.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Plays the files in {@code src/test/resources/stories}, where commands alternate with their
 * output. {@code -Dstories.rewrite=true} writes the output anew, to be read before it is committed.
 */
class StoriesTest {
  private static final Path FOLDER = Path.of("src/test/resources/stories");

  static List<String> stories() throws IOException {
    try (Stream<Path> files = Files.list(FOLDER)) {
      return files.map(file -> file.getFileName().toString()).sorted().toList();
    }
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("stories")
  void goesAsWritten(String name) throws IOException {
    List<String> written = Files.readAllLines(FOLDER.resolve(name));
    List<String> played = play(written);
    if (Boolean.getBoolean("stories.rewrite")) {
      Files.write(FOLDER.resolve(name), played);
    }
    assertThat(String.join("\n", played)).isEqualTo(String.join("\n", written));
  }

  /** A heading starts a story of its own, on a new cluster. */
  private static List<String> play(List<String> lines) {
    List<String> played = new ArrayList<>();
    int start = 0;
    for (int end = 1; end <= lines.size(); end++) {
      if (end == lines.size() || lines.get(end).startsWith("== ")) {
        playOne(lines.subList(start, end), played);
        start = end;
      }
    }
    return played;
  }

  private static void playOne(List<String> lines, List<String> played) {
    Scheduler scheduler = new Scheduler(0, false);
    Story story = new Story(scheduler);
    QuietLogs logs = new QuietLogs(scheduler);
    try (logs) {
      for (String line : lines) {
        if (!line.startsWith("  ")) {
          played.add(line);
        }
        if (line.startsWith("> ")) {
          story.play(line.substring(2)).forEach(one -> played.add(("  " + one).stripTrailing()));
        }
      }
    } catch (AssertionError | RuntimeException failure) {
      throw new AssertionError(
          "%s%nin %s, at %s".formatted(failure, lines.get(0), played.get(played.size() - 1)),
          failure);
    }
  }
}
