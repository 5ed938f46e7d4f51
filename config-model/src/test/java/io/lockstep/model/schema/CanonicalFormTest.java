package io.lockstep.model.schema;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.net.InetAddresses;
import io.lockstep.model.Lab;
import io.lockstep.model.TestModels;
import io.lockstep.model.input.Edits;
import io.lockstep.model.tree.Value;
import io.lockstep.model.validate.Validator;
import io.lockstep.model.validate.Violation;
import java.util.List;
import java.util.Random;
import java.util.StringJoiner;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CanonicalFormTest {
  private final Schema schema = TestModels.addresses();

  @ParameterizedTest
  @CsvSource({
    "v6, 2001:DB8:0:0::F, 2001:db8::f",
    "v6, 2001:0db8:0000:0000:0001:0000:0000:0001, 2001:db8::1:0:0:1",
    "v6, 2001:0:0:1:0:0:0:1, 2001:0:0:1::1",
    "v6, 2001:db8::1:1:1:1:1, 2001:db8:0:1:1:1:1:1",
    "v6, 0:0:0:0:0:0:0:0, ::",
    "v6, FE80::0:1%Eth0/1, fe80::1%Eth0/1",
    "v6, ::FFFF:192.0.2.1, ::ffff:c000:201",
    "v6, ::FFFF:010.0.2.1, ::FFFF:010.0.2.1",
    "v6, A::B::C, A::B::C",
    "v6, A:2:3:4::5:6:7:8, A:2:3:4::5:6:7:8",
    "derived, 2001:DB8::0, 2001:db8::",
    "prefix, 192.0.2.129/25, 192.0.2.128/25",
    "prefix, 192.0.2.1/0, 0.0.0.0/0",
    "prefix, 192.0.2.1/32, 192.0.2.1/32",
    "prefix, 2001:DB8:FFFF::1/33, 2001:db8:8000::/33",
    "prefix, FF00::1/08, ff00::/8",
    "with-length, 192.0.2.1/24, 192.0.2.1/24",
    "with-length, 2001:DB8:0::1/64, 2001:db8::1/64",
    "oc-prefix, 192.0.2.1/24, 192.0.2.1/24",
    "oc-prefix, 2001:DB8:0::1/64, 2001:db8::1/64",
    "primary-address, 192.0.2.1/24, 192.0.2.1/24",
    "primary-address, 2001:DB8:0::1/64, 2001:db8::1/64",
    "host, NTP.Example.COM., ntp.example.com.",
    "host, 0::A, ::a",
    "mac, 00:1B:44:11:3A:B7, 00:1b:44:11:3a:b7",
    "phys, 0A:0B, 0a:0b",
    "hex, 0A:0B, 0a:0b",
    "uuid, 0F0F0F0F-AAAA-4BBB-8CCC-DDDDDDDDDDDD, 0f0f0f0f-aaaa-4bbb-8ccc-dddddddddddd",
    "time, 2020-01-01T01:00:00+01:00, 2020-01-01T01:00:00+01:00",
    "own-mac, 00:1B:44:11:3A:B7, 00:1B:44:11:3A:B7",
    "capitals, 00:1B:44:11:3A:B7, 00:1B:44:11:3A:B7",
    "long, 2001:0DB8:0000:0000:0000:0000:0000:000a, 2001:0db8:0000:0000:0000:0000:0000:000a",
    "mapped, 0::FFFF:192.0.2.1, ::ffff:192.0.2.1",
    "odd, aB, aB",
    "server, NONE, NONE",
    "server, SOME, some"
  })
  void aValueHasOneSpellingThatFitsItsLeaf(String leaf, String written, String canonical)
      throws TypeMismatch {
    assertThat(parse(schema, leaf, written)).isEqualTo(canonical);
    assertThat(parse(schema, leaf, canonical)).isEqualTo(canonical);
    assertThat(parse(schema.verbatim(), leaf, written)).isEqualTo(written);
  }

  @Test
  void randomAddressesAreSpelledAsGuavaSpellsThem() throws TypeMismatch {
    Random random = new Random(1);
    for (int i = 0; i < 2000; i++) {
      StringJoiner address = new StringJoiner(":");
      for (int group = 0; group < 8; group++) {
        address.add("%04X".formatted(random.nextBoolean() ? 0 : random.nextInt(0xFFFF)));
      }
      assertThat(parse(schema, "v6", address.toString()))
          .isEqualTo(InetAddresses.toAddrString(InetAddresses.forString(address.toString())));
    }
  }

  @Test
  void aDefaultIsCanonicalExceptInTheVerbatimModel() {
    assertThat(leaf(schema, "derived").defaultValue()).isEqualTo(new Value.Text("fe80::1"));
    assertThat(leaf(schema.verbatim(), "derived").defaultValue())
        .isEqualTo(new Value.Text("FE80:0::1"));
  }

  @Test
  void theVerbatimModelIsMadeOnceAndOnlyWhereItDiffers() {
    assertThat(schema.verbatim()).isSameAs(schema.verbatim().verbatim()).isNotSameAs(schema);
    assertThat(Lab.schema().verbatim()).isSameAs(Lab.schema());
  }

  @Test
  void anySpellingOfAKeyNamesTheSameEntry() throws Exception {
    assertThat(Edits.parse(schema, List.of("/neighbor[ip=2001:DB8:0::1]/note=a")))
        .isEqualTo(Edits.parse(schema, List.of("/neighbor[ip=2001:db8::1]/note=a")));
  }

  @Test
  void aListOfAddressesKeepsTheHostBitsOfItsKeys() {
    String two = "{'address': [{'prefix': '192.0.2.1/24'}, {'prefix': '192.0.2.2/24'}]}";
    assertThat(Lab.tree(schema, two)).isEqualTo(Lab.tree(schema.verbatim(), two));
  }

  @Test
  void twoSpellingsOfOneValueAreDuplicates() {
    assertThatThrownBy(() -> Lab.tree(schema, "{'neighbor': [{'ip': '::A'}, {'ip': '0::a'}]}"))
        .hasMessageContaining("given twice");
    assertThatThrownBy(() -> Lab.tree(schema, "{'servers': ['::A', '0::a']}"))
        .hasMessageContaining("given twice");
  }

  @Test
  void rulesTakeAnySpelling() {
    assertThat(
            violations(
                """
                {'neighbor': [{'ip': '2001:db8::0:1'}], 'servers': ['::A'],
                 'rules': {'via': '2001:DB8::1', 'source': '::B', 'label': '0::B', 'backup': 'b',
                           'pointer': '/addresses:servers[.=\\'0::A\\']'}}
                """))
        .isEmpty();
    assertThat(violations("{'rules': {'source': '2001:db8::bad', 'label': '::C', 'backup': 'b'}}"))
        .containsExactlyInAnyOrder(Violation.Rule.MUST, Violation.Rule.MUST, Violation.Rule.WHEN);
    assertThat(
            violations(
                """
                {'neighbor': [{'ip': '::1', 'mac': '00:00:00:00:00:AA'},
                              {'ip': '::2', 'mac': '00:00:00:00:00:aa'}]}
                """))
        .containsExactly(Violation.Rule.UNIQUE, Violation.Rule.UNIQUE);
  }

  @Test
  void aStoredValueInAnotherSpellingIsStillOfItsType() {
    assertThat(new Validator(schema).all(Lab.tree(schema.verbatim(), "{'values': {'v6': '::A'}}")))
        .isEmpty();
  }

  @Test
  void openConfigsOwnModulesHaveCanonicalForms() throws Exception {
    Schema openConfig = TestModels.openConfig().schema();
    String neighbor =
        "/interfaces/interface[name=e1]/subinterfaces/subinterface[index=0]/ipv6/neighbors"
            + "/neighbor[ip=%s]/config/link-layer-address=%s";
    assertThat(Edits.parse(openConfig, List.of(neighbor.formatted("2001:DB8:0:0::F", "0A:0B"))))
        .isEqualTo(
            Edits.parse(
                openConfig.verbatim(), List.of(neighbor.formatted("2001:db8::f", "0a:0b"))));
  }

  private List<Violation.Rule> violations(String json) {
    return new Validator(schema).all(Lab.tree(schema, json)).stream().map(Violation::rule).toList();
  }

  private static String parse(Schema model, String leaf, String text) throws TypeMismatch {
    return new ValueParser(Mode.STRICT).parse(leaf(model, leaf), Scalar.untyped(text)).text();
  }

  private static SchemaNode leaf(Schema model, String name) {
    return requireNonNull(model.root().child("addresses", "values")).children(name).get(0);
  }
}
