package io.lockstep.cli.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lockstep.api.v1.TargetSpec;
import io.lockstep.cli.Shell;
import io.lockstep.model.BadInput;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class InventoryTest {
  private static final TargetSpec DEFAULTS = TargetSpec.newBuilder().setModel("demo").build();
  private static final TargetSpec A =
      DEFAULTS.toBuilder()
          .setName("a")
          .setAddress("h:1")
          .setPersistent(true)
          .putLabels("site", "New York")
          .build();

  @Test
  void theExamplesSayTheSame() throws Exception {
    List<TargetSpec> csv = example("csv");
    assertThat(csv)
        .extracting(TargetSpec::getDialect)
        .containsExactly("generic", "generic", "scalar");
    assertThat(example("yaml")).isEqualTo(csv);
    assertThat(example("json")).isEqualTo(csv);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "name,address,persistent,labels\na,h:1,true,site=New York",
        "sep=;\n Name ; ADDRESS ;Persistent;LABEL: SITE\n a ;h:1\u00a0;YES;New York\n",
        "Our \"fleet, 2026\n,,,\n\nTarget\tDevice\tpersistent\tlabel.site\t\n\t\t\t\n# spare\na\th:1\t1\tNew York\t\t\n",
        "\"name\",\"address\",\"persistent\",\"labels\",\"model\"\n\"a\", \"h:1\",\"TRUE\",\"site=New York\"",
        "name|address|persistent|labels\na|h:1|y|site=New York\nname|address|persistent|labels\na|h:1|y|site=New York",
        "- {name: a, address: 'h:1', persistent: yes, labels: [site=New York]}",
        "[{\"name\": \"a\", \"device\": \"h:1\", \"persistent\": true, \"dialect\": null, \"labels\": {\"site\": \"New York\"}}]"
      })
  void theWayItWasSavedDoesNotMatter(String text) throws BadInput {
    Inventory inventory = read("fleet.txt", text);
    assertThat(inventory.targets()).containsExactly(A);
    assertThat(inventory.warnings()).isEmpty();
  }

  @Test
  void aColumnOfTheUsersOwnIsIgnoredWithAWarning() throws BadInput {
    assertThat(read("f.csv", "name,address,Rack\na,h:1,7").warnings())
        .containsExactly("f.csv: these columns are not used: Rack");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '¦',
      quoteCharacter = '§',
      textBlock =
          """
          a,h:1¦f.csv:1: there is no header row
          name,address¦f.csv: it lists no targets
          Title|name,address,persistant|a,h:1,yes¦f.csv:2: there is no column "persistant"; did you mean "persistent"?
          name,address,device|a,h:1,h:2¦f.csv:1: two columns give the address
          name,address||a,¦f.csv:3: the target "a" has no address
          name,address,insecure|a,h:1,maybe¦f.csv:2: insecure is "maybe", and must be true or false
          name,address,labels|a,h:1,x=1,y=2¦f.csv:2: the row has more cells than the header
          name,address,labels|a,h:1,"x=1|y=2"|b,h:1,z¦f.csv:4: labels: "z" is not KEY=VALUE
          name,address|a,h:1|"b,h:2|c,h:3¦f.csv:3: a quote is not closed
          name,address|a,h:1|a,h:2¦f.csv:3: the target "a" has other settings at f.csv:2
          name,address,password|a,h:1,hunter2¦f.csv:2: password must be file:PATH or env:NAME
          """)
  void aMistakeIsNamedWithItsLine(String lines, String error) {
    assertThatThrownBy(() -> read("f.csv", lines.replace('|', '\n')))
        .isInstanceOf(BadInput.class)
        .hasMessageStartingWith(error)
        .hasMessageNotContaining("hunter2");
  }

  private static List<TargetSpec> example(String extension) throws Exception {
    return Inventory.read(
            InputFile.read(Shell.PROJECT.resolve("examples/inventory." + extension), null),
            TargetSpec.getDefaultInstance())
        .targets();
  }

  private static Inventory read(String name, String text) throws BadInput {
    return Inventory.read(new InputFile(name, text), DEFAULTS);
  }
}
