package io.lockstep.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * One command of a page's {@code console} blocks, and what the page says that it prints.
 *
 * @param output {@code ...} stands for any text, and alone on a line for any lines
 */
record Transcript(String command, int exit, List<String> output) {
  private static final Pattern BLOCK = Pattern.compile("```console\n(.*?)```", Pattern.DOTALL);
  private static final Pattern COMMAND = Pattern.compile("lockstep (.*?)(?: +# exits (\\d))?");

  static List<Transcript> of(String page) {
    List<Transcript> all = new ArrayList<>();
    for (MatchResult block : BLOCK.matcher(page).results().toList()) {
      List<String> steps = List.of(block.group(1).replace("\\\n", "").split("(?m)^\\$ ", -1));
      for (String step : steps.subList(1, steps.size())) {
        List<String> lines = step.lines().toList();
        Matcher command = COMMAND.matcher(lines.get(0));
        assertThat(command.matches()).as(lines.get(0)).isTrue();
        int exit = command.group(2) == null ? 0 : Integer.parseInt(command.group(2));
        all.add(new Transcript(command.group(1), exit, lines.subList(1, lines.size())));
      }
    }
    return all;
  }

  void check(String printed) {
    String pattern = output.stream().map(Transcript::pattern).collect(Collectors.joining());
    String actual = printed.lines().map(line -> steady(line) + "\n").collect(Collectors.joining());
    assertThat(Pattern.matches(pattern, actual))
        .as(
            "lockstep %s%nshould print:%n%s%nand printed:%n%s",
            command, String.join("\n", output), printed)
        .isTrue();
  }

  private static String pattern(String line) {
    if (line.equals("...")) {
      return "(?:.*\n)*";
    }
    return Stream.of(steady(line).split("\\.\\.\\.", -1))
            .map(Pattern::quote)
            .collect(Collectors.joining(".*"))
        + "\n";
  }

  /**
   * Removes what differs from run to run: times, ports, masters, terms, and so also column widths.
   */
  private static String steady(String line) {
    return line.replaceAll("\\d{4}-\\d\\d-\\d\\dT[\\d:.]+Z", "DATE")
        .replaceAll("(?<=in |\\+)(\\d[\\d.]*(ms|s|m))+", "TIME")
        .replaceAll("127\\.0\\.0\\.1:\\d+", "ADDRESS")
        .replaceAll(" +", " ")
        .replaceAll("\\b(n\\d|complete) \\d+", "TERM");
  }
}
