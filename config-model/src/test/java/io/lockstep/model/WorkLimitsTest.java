package io.lockstep.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lockstep.api.v1.ModelSource;
import io.lockstep.model.input.PathResolver;
import io.lockstep.model.input.TextPaths;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.validate.Validator;
import io.lockstep.model.yang.YangCompiler;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** Small inputs that ask for much work or memory each meet a limit, which the refusal names. */
class WorkLimitsTest {
  private static final String SLOW = "it takes seconds to get to the limit";

  @Test
  void placesThatAWildcardStandsFor() throws BadInput {
    Schema schema =
        TestModels.module(
            "grouping g {"
                + each(101, "leaf l%d { type uint8; }")
                + "}"
                + each(100, "container c%d { uses g; }"));

    assertThat(PathResolver.read(schema, PathResolver.NO_PREFIX, TextPaths.parse("/*/l1")))
        .hasSize(100);
    assertThatThrownBy(
            () -> PathResolver.read(schema, PathResolver.NO_PREFIX, TextPaths.parse("/*/*")))
        .hasMessageContaining("limit of 10000 matches");
  }

  @Test
  void stepsOfMatchingPatterns() {
    String json = "{\"m:a\":\"" + "a".repeat(100_000) + "\"}";

    assertThat(errors("leaf a { type string { pattern '(.*a){9000}'; } }", json))
        .singleElement()
        .asString()
        .contains("limit of 50000000 steps of matching patterns");
  }

  @Test
  void violations() {
    assertThat(errors("leaf-list n { type uint32; must 'false()'; }", numbers(100_001)))
        .filteredOn(error -> error.contains("limit of 100000 violations"))
        .hasSize(1);
  }

  @Test
  void charactersInAnXPathString() {
    String json = "{\"m:a\":\"" + "a".repeat(1_000_001) + "\"}";

    assertThat(errors("leaf a { type string; must 'concat(., .)'; }", json))
        .singleElement()
        .asString()
        .contains("limit of 2000000 characters");
  }

  @Test
  void nodesInAnXPathResult() {
    String model = "leaf-list n { type uint32; } container c { must '../n/following-sibling::n'; }";

    assertThat(errors(model, numbers(2_100)))
        .singleElement()
        .asString()
        .contains("limit of 2000000 nodes in an XPath node-set");
  }

  @Test
  void filesOfAModel() {
    ModelSource.Builder source = ModelSource.newBuilder();
    for (int i = 0; i <= Limits.MODEL_FILES; i++) {
      source
          .addFilesBuilder()
          .setName(i + ".yang")
          .setText("module m%d { namespace m%1$d; prefix m; }".formatted(i));
    }

    assertThatThrownBy(() -> YangCompiler.compile(source.build()))
        .hasMessageContaining("limit of 10000 files");
  }

  @Test
  void statesOfAllPatterns() {
    String leaves = each(80, "leaf l%d { type string { pattern '%1$d(a{200}){200}'; } }");

    assertThatThrownBy(() -> TestModels.module(leaves))
        .hasMessageContaining("limit of 3000000 states");
  }

  @Test
  @EnabledIfSystemProperty(named = "overload", matches = ".*", disabledReason = SLOW)
  void derivationsOfIdentities() {
    String roots = each(1800, "identity r%d;");
    String middle = "identity middle {" + each(1800, "base r%d;") + "}";
    String leaves = each(1800, "identity i%d { base middle; }");

    assertThatThrownBy(() -> TestModels.module(roots + middle + leaves))
        .hasMessageContaining("limit of 3000000 derivations");
  }

  private static List<String> errors(String model, String json) {
    return TestModels.errors(new Validator(TestModels.module(model)), json);
  }

  private static String numbers(int count) {
    return "{\"m:n\":" + IntStream.range(0, count).boxed().toList() + "}";
  }

  private static String each(int count, String format) {
    return IntStream.range(0, count).mapToObj(format::formatted).collect(Collectors.joining());
  }
}
