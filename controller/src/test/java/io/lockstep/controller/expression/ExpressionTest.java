package io.lockstep.controller.expression;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lockstep.model.BadInput;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExpressionTest {
  private static final ExpressionLanguage LANGUAGE = new ExpressionLanguage();
  private static final Map<String, ?> VARIABLES =
      Map.of("before", 100L, "after", 91L, "vars", Map.of("vlans", List.of(10L), "site", "ams"));

  private static boolean test(String source) throws BadInput {
    return LANGUAGE.compile(source, VARIABLES.keySet()).test(VARIABLES);
  }

  @Test
  void wholeAndDecimalNumbersMix() throws BadInput {
    assertThat(test("after >= before * 0.9")).isTrue();
    assertThat(test("after >= 0.95 * before")).isFalse();
    assertThat(test("before / 8 == 12 && before / 8.0 == 12.5 && after - 0.5 == 90.5")).isTrue();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          afetr > 1              | "afetr" is not defined; did you mean "after"?
          x > 1                  | "x" is not defined; the names are: after, before, vars
          twice(after) > 1       | there is no function "twice"
          vars.vlan == 1         | vars has no "vlan"; did you mean "vlans"?
          vars['mtu'] == 1       | vars has no "mtu"; it has: site, vlans
          vars.site.name == 1    | vars.site has no "name": it is text
          vars.vlans[3] == 1     | vars.vlans has no "3": it is a list of 1
          vars.site + after == 1 | + does not work on text and a whole number
          'a' + 1 == 1           | + does not work on (string, int)
          after                  | it gives a whole number, not true or false
          after >                | the expression is incomplete
          after 1                | at character 7: extraneous input '1'
          after / 0 == 1         | / by zero
          """)
  void anErrorNamesItsCause(String source, String reason) {
    assertThatThrownBy(() -> test(source)).hasMessage("in \"" + source + "\": " + reason);
  }

  @Test
  void aNameGivesItsValueAndHasTellsWhetherThereIsOne() throws BadInput {
    assertThat(LANGUAGE.compile("vars.site", VARIABLES.keySet()).evaluate(VARIABLES))
        .isEqualTo("ams");
    assertThat(test("has(vars.site)")).isTrue();
    assertThat(test("has(vars.mtu)")).isFalse();
  }

  @Test
  void everyLimitFailsLoudly() {
    String ten = "[0,1,2,3,4,5,6,7,8,9]";
    String loops = (ten + ".all(x, ").repeat(3) + "true)))";
    String doubling = "['ab']" + ".map(s, s + s)".repeat(20) + ".size() == 1";
    String sharing = "[1]" + ".map(x, [x, x, x, x])".repeat(20) + ".size() == 1";
    assertThatThrownBy(() -> test(loops)).hasMessageContaining("1000 iterations");
    assertThatThrownBy(() -> test(loops + " || true")).hasMessageContaining("1000 iterations");
    assertThatThrownBy(() -> test(doubling)).hasMessageContaining("100000 characters and items");
    assertThatThrownBy(() -> test(doubling + " || true")).hasMessageContaining("100000");
    assertThatThrownBy(() -> test(sharing)).hasMessageContaining("100000");
    assertThatThrownBy(() -> test("(".repeat(200) + "true" + ")".repeat(200)))
        .hasMessageContaining("limit");
    assertThatThrownBy(() -> test("true" + " ".repeat(10_000))).hasMessageContaining("limit");
    assertThatThrownBy(() -> test("'a'.matches('(abcd){900}')")).hasMessageContaining("size");
  }

  @Test
  void textIsNotComparedWithTheNumberOrBooleanThatItSpells() throws BadInput {
    Map<String, ?> texts = Map.of("n", "010", "flag", "Yes", "byId", Map.of("7", "x"));
    for (String source :
        List.of("n == 10", "10.0 != n", "n in [1, 10]", "flag == true", "7 in byId")) {
      Expression expression = LANGUAGE.compile(source, texts.keySet());
      assertThatThrownBy(() -> expression.test(texts)).hasMessageContaining("can never equal it");
    }
    String fair = "n != 11 && flag != 1 && int(n) == 10 && n in [10, '010'] && !(8 in byId)";
    assertThat(LANGUAGE.compile(fair, texts.keySet()).test(texts)).isTrue();
  }
}
