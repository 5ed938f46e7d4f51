package io.lockstep.model.schema;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lockstep.model.Budget;
import io.lockstep.model.RandomEdits;
import io.lockstep.model.RequestWork;
import java.math.BigInteger;
import java.util.List;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RegexTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = ' ',
      textBlock =
          """
          a|bc bc abc
          ^a$ ^a$ a
          [a-z-[aeiou]]+ xyz xaz
          [^a-c-[x]] d x
          [+-]?\\d{1,3} -12 1234
          (ab){2,} ababab ab
          \\i\\c* _a-1 1a
          \\p{Lu}\\P{Lu} Éa ÉA
          \\p{IsBasicLatin}+ abc é
          [\\w\\-.]+ a_b-c a/b
          \\S+\\.\\* a.* a.b
          .{2} 𝄞é 𝄞
          (a|)*b{0}c aac aabc
          a{x} a{x} a
          """)
  void matchesAsXmlSchemaHasIt(String pattern, String fits, String misfits) throws TypeMismatch {
    assertThat(Regex.xsd(pattern).matches(fits, RequestWork.budget())).isTrue();
    assertThat(Regex.xsd(pattern).matches(misfits, RequestWork.budget())).isFalse();
  }

  @Test
  void posixHasAnchorsAndNamedClasses() throws TypeMismatch {
    Regex regex = Regex.posix("^[[:alpha:]]+$|^([[:xdigit:]]:)$");
    assertThat(List.of("abc", "1:", "^abc$", "a1"))
        .filteredOn(text -> regex.matches(text, RequestWork.budget()))
        .containsExactly("abc", "1:");
  }

  @Test
  void agreesWithJavaOnTheSyntaxTheyShare() throws TypeMismatch {
    System.out.println("seed " + RandomEdits.SEED);
    Random random = new Random(RandomEdits.SEED);
    for (int i = 0; i < 2000; i++) {
      String pattern = pattern(random, 3);
      Regex ours = Regex.xsd(pattern);
      Pattern theirs = Pattern.compile(pattern);
      for (int length = 0; length < 6; length++) {
        String text =
            random
                .ints(length, 'a', 'd')
                .mapToObj(Character::toString)
                .collect(Collectors.joining());
        assertThat(ours.matches(text, RequestWork.budget()))
            .as("%s on %s", pattern, text)
            .isEqualTo(theirs.matcher(text).matches());
      }
    }
  }

  @Test
  void whatMakesOthersBacktrackTakesLinearSteps() throws TypeMismatch {
    Budget budget = RequestWork.budget();
    assertThat(Regex.xsd("((a*)*|(a|aa)+)*b").matches("a".repeat(100_000), budget)).isFalse();
    assertThat(budget.spent()).isLessThan(30 * 100_000);
  }

  @Test
  void aPatternThatHasBeenUsedTakesLessThanAStepForEachCharacter() throws TypeMismatch {
    Regex regex = Regex.xsd("([0-9a-f]{0,4}:){2,7}[0-9a-f]{0,4}(%\\p{L}+)?");
    String address = "2001:db8:0:1::a%\u00e9";
    assertThat(regex.matches(address, RequestWork.budget())).isTrue();

    Budget again = RequestWork.budget();
    assertThat(regex.matches(address, again)).isTrue();
    assertThat(again.spent()).isLessThan(address.length());
  }

  @Test
  void aPatternWithMoreStatesThanAreKeptStillMatches() throws TypeMismatch {
    Regex regex = Regex.xsd("[01]*1[01]{20}");
    String noise = new BigInteger(20_000, new Random(1)).toString(2);

    assertThat(regex.matches(noise + "1" + "0".repeat(20), RequestWork.budget())).isTrue();
    assertThat(regex.matches(noise + "0" + "1".repeat(20), RequestWork.budget())).isFalse();
  }

  @Test
  void sizeDepthAndStepsAreBounded() {
    assertThatThrownBy(() -> Regex.xsd("((a{999}){999}){999}"))
        .hasMessageContaining("50000 states");
    assertThatThrownBy(() -> Regex.xsd("((){999999999}){999999999}"))
        .hasMessageContaining("50000 states");
    assertThatThrownBy(() -> Regex.xsd("(".repeat(1000))).hasMessageContaining("64 nested");
    assertThatThrownBy(
            () ->
                Regex.xsd("(.*a){1000}")
                    .matches("a".repeat(10_000), new Budget(1_000_000, "steps")))
        .isInstanceOf(Budget.Spent.class);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "(a",
        "a)",
        "[a",
        "[b-a]",
        "*",
        "a{2,1}",
        "\\",
        "\\1",
        "\\p{Nope}",
        "\\p{IsNope}",
        "\\p{javaLowerCase}",
        "[\\p{(}]",
        "\\p{"
      })
  void refusesWhatIsMalformed(String pattern) {
    assertThatThrownBy(() -> Regex.xsd(pattern)).isInstanceOf(TypeMismatch.class);
  }

  private static String pattern(Random random, int depth) {
    if (depth == 0) {
      return List.of("a", "b", ".", "[ab]", "[^a]").get(random.nextInt(5));
    }
    String one = pattern(random, depth - 1);
    return switch (random.nextInt(3)) {
      case 0 -> one + pattern(random, depth - 1);
      case 1 -> one + "|" + pattern(random, depth - 1);
      default -> "(" + one + ")" + List.of("*", "+", "?", "{0,2}", "{1,}").get(random.nextInt(5));
    };
  }
}
