package io.lockstep.model.validate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import io.lockstep.model.Lab;
import io.lockstep.model.TestModels;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Whole configurations, with the verdicts of libyang. */
class CasesTest {
  private static final Pattern CASE =
      Pattern.compile("\\{\"name\": \"(.*?)\", \"valid\": (true|false), \"config\": (.*)}");

  @TestFactory
  Stream<DynamicTest> lab() {
    return Lab.resource("yang-cases.jsonl")
        .lines()
        .map(
            line -> {
              Matcher parts = CASE.matcher(line);
              assertThat(parts.matches()).as(line).isTrue();
              return dynamicTest(
                  parts.group(1),
                  () -> {
                    List<String> errors = TestModels.errors(Lab.validator(), parts.group(3));
                    assertThat(errors.isEmpty())
                        .as("%s: %s", line, errors)
                        .isEqualTo(Boolean.parseBoolean(parts.group(2)));
                  });
            });
  }

  @TestFactory
  Stream<DynamicTest> kinds() {
    return Lab.resource("kinds-cases.txt")
        .lines()
        .filter(line -> !line.startsWith("#"))
        .map(line -> dynamicTest(line, () -> check(line.split(" => ", 2))));
  }

  private static void check(String[] parts) {
    List<String> errors = TestModels.errors(TestModels.kinds(), parts[0]);
    if (parts[1].equals("ok")) {
      assertThat(errors).as(parts[0]).isEmpty();
    } else {
      assertThat(String.join("\n", errors)).as(parts[0]).contains(parts[1]);
    }
  }
}
