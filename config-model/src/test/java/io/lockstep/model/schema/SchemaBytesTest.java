package io.lockstep.model.schema;

import static org.assertj.core.api.Assertions.assertThat;

import io.lockstep.model.Lab;
import io.lockstep.model.TestModels;
import io.lockstep.model.validate.Validator;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

class SchemaBytesTest {
  @Test
  void everyPartOfASchemaComesBack() throws IOException {
    for (Schema schema :
        List.of(Lab.schema(), TestModels.kinds().schema(), TestModels.addresses())) {
      Schema read = SchemaReader.read(SchemaWriter.write(schema));
      assertSame(read.root(), schema.root());
      assertThat(read.modules()).isEqualTo(schema.modules());
      assertThat(read.ancestors()).isEqualTo(schema.ancestors());
      assertThat(read.warnings()).isEqualTo(schema.warnings());
      assertThat(read.xpath()).isEqualTo(schema.xpath());
    }
  }

  @Test
  void aSchemaThatWasReadGivesTheSameVerdicts() throws IOException {
    Validator read = new Validator(SchemaReader.read(SchemaWriter.write(Lab.schema())));
    for (String line : Lab.resource("yang-cases.jsonl").lines().toList()) {
      String json = line.substring(line.indexOf("\"config\":") + 9, line.lastIndexOf('}'));
      assertThat(TestModels.errors(read, json)).isEqualTo(TestModels.errors(Lab.validator(), json));
    }
  }

  private static void assertSame(SchemaNode read, SchemaNode node) {
    assertThat(
            List.of(read.name(), read.isConfig(), read.secret(), read.keys(), read.constraints()))
        .isEqualTo(
            List.of(node.name(), node.isConfig(), node.secret(), node.keys(), node.constraints()));
    assertThat(read.defaultValue()).isEqualTo(node.defaultValue());
    if (node.hasType()) {
      assertThat(read.type())
          .usingRecursiveComparison()
          .withEqualsForType(
              (a, b) -> a.toString().equals(b.toString()) && a.isPosix() == b.isPosix(),
              Regex.class)
          .isEqualTo(node.type());
    }
    assertThat(read.children()).hasSameSizeAs(node.children());
    for (int i = 0; i < node.children().size(); i++) {
      assertSame(read.children().get(i), node.children().get(i));
    }
  }
}
