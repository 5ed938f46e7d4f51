package io.lockstep.controller.onos;

import static org.assertj.core.api.Assertions.assertThat;

import io.lockstep.api.onos.v2.TypedValue;
import io.lockstep.model.tree.Key;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Value;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Values, paths and names as onos-config's Go clients decode them. */
class EncodingTest {
  @Test
  void numbersAreMagnitudesWithTheirWidthAndSign() {
    assertThat(wire(new Value.Signed(-300, 16))).isEqualTo("INT 012c [16, 1]");
    assertThat(wire(new Value.Signed(0, 8))).isEqualTo("INT  [8, 0]");
    assertThat(wire(new Value.Signed(Long.MIN_VALUE, 64)))
        .isEqualTo("INT 8000000000000000 [64, 1]");
    assertThat(wire(new Value.Unsigned(200, 8))).isEqualTo("UINT c8 [8]");
    assertThat(wire(new Value.Unsigned(-1, 64))).isEqualTo("UINT ffffffffffffffff [64]");
    assertThat(wire(new Value.Decimal(-1500, 3))).isEqualTo("DECIMAL 05dc [3, 1]");
  }

  @Test
  void otherScalars() {
    assertThat(wire(new Value.Text("é"))).isEqualTo("STRING c3a9 []");
    assertThat(wire(new Value.Bool(false))).isEqualTo("BOOL 00 []");
    assertThat(wire(new Value.Binary("AQID"))).isEqualTo("BYTES 010203 [3]");
    assertThat(wire(new Value.Empty())).isEqualTo("EMPTY  []");
  }

  @Test
  void leafListsAreJoined() {
    assertThat(many(new Value.Text("a"), new Value.Text("b")))
        .isEqualTo("LEAFLIST_STRING 611d62 []");
    assertThat(many(new Value.Unsigned(0, 16), new Value.Unsigned(256, 16)))
        .isEqualTo("LEAFLIST_UINT 0100 [16, 0, 2]");
    assertThat(many(new Value.Signed(-1, 32), new Value.Signed(256, 32)))
        .isEqualTo("LEAFLIST_INT 010100 [32, 1, 1, 2, 0]");
    assertThat(many(new Value.Decimal(-5, 2), new Value.Decimal(7, 2)))
        .isEqualTo("LEAFLIST_DECIMAL 0507 [2, 1, 1, 1, 0]");
    assertThat(many(new Value.Bool(true), new Value.Bool(false)))
        .isEqualTo("LEAFLIST_BOOL 0100 []");
    assertThat(many(new Value.Binary("AQ=="), new Value.Binary("AgM=")))
        .isEqualTo("LEAFLIST_BYTES 010203 [1, 2]");
  }

  @Test
  void aLeafListOfMixedTypesGoesAsStrings() {
    assertThat(many(new Value.Unsigned(1, 8), new Value.Text("a")))
        .isEqualTo("LEAFLIST_STRING 311d61 []");
  }

  @Test
  void aPathHasNoModulesAndSortedKeys() {
    Key key =
        new Key(
            List.of(new Name("m", "to", Name.Kind.LEAF), new Name("m", "by", Name.Kind.LEAF)),
            List.of(new Value.Text("a]/b"), new Value.Identity("other", "ospf")));
    Path path =
        Path.ROOT
            .child(new Name("m", "route", Name.Kind.LIST), key)
            .child(new Name("vendor", "cost", Name.Kind.LEAF));

    assertThat(FlatValues.text(path)).isEqualTo("/route[by=ospf][to=a\\]/b]/cost");
  }

  @ParameterizedTest
  @CsvSource({
    "devicesim-1.0.0, devicesim, 1.0.0",
    "sdn-fabric-0.1.x, sdn-fabric, 0.1.x",
    "box-9300-v2.0-rc1, box-9300, v2.0-rc1",
    "sdn-fabric, sdn-fabric, ''"
  })
  void aModelsNameGivesItsTypeAndVersion(String name, String type, String version) {
    assertThat(OnosIds.model(name).getTargetType()).isEqualTo(type);
    assertThat(OnosIds.model(name).getTargetVersion()).isEqualTo(version);
  }

  private static String many(Value... values) {
    return wire(new Value.Many(List.of(values)));
  }

  static String wire(Value value) {
    return wire(TypedValues.of(value));
  }

  static String wire(TypedValue value) {
    return "%s %s %s"
        .formatted(
            value.getType(),
            HexFormat.of().formatHex(value.getBytes().toByteArray()),
            value.getTypeOptsList());
  }
}
