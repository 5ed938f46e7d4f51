package io.lockstep.southbound;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BoundedPatternTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "lock(ed)? by .+?\\d{2,}$",
        "(?i)^(?:BUSY|a\\)b)\\b",
        "[(*+?{]x[]a)]|[^]\\]*]{3}+",
        "[a-z&&[^b)]]+\\Q(*)\\E",
        "(?<word>\\p{L}+) \\k<word>(?!!)",
        "(?<=a{1,3})\\x{29}b*"
      })
  void findsWhatJavaFinds(String pattern) {
    List<String> texts =
        List.of(
            "",
            "locked by s 42",
            "busy now",
            "a)b",
            "{x)",
            "=x=",
            "ac(*)",
            "=(*)",
            "no no",
            "no no!");
    Pattern plain = Pattern.compile(pattern);

    assertThat(texts.stream().filter(new BoundedPattern(pattern, 0)::find))
        .isNotEmpty()
        .isEqualTo(texts.stream().filter(plain.asPredicate()).toList());
  }

  /** Without a bound, each of these would find its last alternative only after hours. */
  @Test
  void givesUpOnBacktrackingWhetherOrNotItReads() {
    for (String costly :
        List.of(
            "(.*a){30}!",
            "(|)".repeat(50) + "(?!)",
            "^?".repeat(50) + "(?!)",
            "((^{2000000000}){2000000000})(?!)")) {
      assertThat(new BoundedPattern(costly + "|a", 0).find("a".repeat(60))).as(costly).isFalse();
    }
  }
}
