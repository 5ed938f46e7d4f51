package io.lockstep.model.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.TextFormat;
import io.lockstep.api.gnmi.TypedValue;
import io.lockstep.model.BadInput;
import io.lockstep.model.Lab;
import io.lockstep.model.Limits;
import io.lockstep.model.TestModels;
import io.lockstep.model.json.JsonWriter;
import io.lockstep.model.schema.Mode;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Path;
import io.lockstep.model.yang.DemoModel;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ValueReaderTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          /system/power | double_val: -0.314 | "-0.314"
          /system/power | float_val: -0.314 | "-0.314"
          /system/power | decimal_val { digits: -314 precision: 3 } | "-0.314"
          /system/power | json_val: '"-0.3140"' | "-0.314"
          /system/power | json_val: '3.014' | "3.014"
          /system/power | int_val: 3 | "3.0"
          /system/counter | json_val: '18446744073709551615' | "18446744073709551615"
          /system/counter | uint_val: 18446744073709551615 | "18446744073709551615"
          /system/match | json_val: '6' | 6
          /system/match | string_val: '6' | 6
          /system/match | json_ietf_val: '"any"' | "any"
          /system/timers/hold | int_val: 9000 | 9000
          /system/timers/hold | string_val: '9000' | 9000
          /system/timers/hold | json_val: '9e3' | 9000
          /system/speed | uint_val: 50 | "50"
          /system/locked | bool_val: true | [null]
          /system/secret | bytes_val: 'abc' | "YWJj"
          /system/rights | string_val: ' update  create' | "create update"
          /system/dns | leaflist_val { element { string_val: 'z' } element { string_val: 'a' } } | ["z","a"]
          /system/dns | string_val: 'a' | ["a"]
          /ports/port[name=a]/trunk | json_val: '["20", 3]' | [3,20]
          /ports/port[name=a]/portfast | string_val: 'true' | true
          /system/dhcp-client | json_val: '{}' | {}
          /system/hostname | json_val: '{"lab:hostname": "a"}' | "a"
          /system | json_val: '{"lab:system": {"hostname": "a"}}' | {"hostname":"a"}
          /vlans/vlan[id=1] | json_val: '{"name": "a"}' | {"id":1,"name":"a"}
          /vlans/vlan[id=1] | json_val: '{"vlan": [{"id": "1"}]}' | {"id":1}
          /vlans/vlan | json_val: '{"vlan": [{"id": 2}, {"id": 1}]}' | [{"id":1},{"id":2}]
          """)
  void takes(String path, String value, String json) throws Exception {
    Node node =
        new ValueReader(Lab.schema(), Mode.LENIENT)
            .read(Lab.path(path), TextFormat.parse(value, TypedValue.class));
    assertThat(JsonWriter.plain(Lab.path(path), node)).isEqualTo(json);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          /system/match | json_val: '70000' | fits no member of the union
          /system/power | double_val: 1.2345 | more than 3 fraction digits
          /system/power | double_val: nan | not a number
          /system/power | json_val: '1e999999999' | outside the range
          /system/power | json_val: '1e-999999999' | fraction digits
          /system/power | decimal_val { digits: 1 precision: 4294967295 } | fraction digits
          /system/counter | json_val: '18446744073709551616' | outside the range
          /system/counter | string_val: '0x10' | not a number
          /system/hostname | int_val: 5 | must be a string
          /system/hostname | string_val: 'a\\000b' | "a\\u0000b" holds U+0000
          /system/hostname | json_val: 'r1' | a string needs double quotes
          /system/hostname | json_val: '"\\377"' | not UTF-8
          /system/hostname | json_val: '"a" "b"' | more follows the value
          /system/hostname | json_val: '' | the JSON is empty
          /system/hostname | json_val: '{"a": 1}' | expected a value, not an object
          /system/hostname | `` | no value is given
          /system/hostname | proto_bytes: 'a' | not proto_bytes
          /system/tag | string_val: 'abcdefghi' | a length of 1..8 characters
          /system/speed | string_val: 'atuo' | did you mean "auto"?
          /system/locked | bool_val: false | takes only [null]
          /system/dns | json_val: '["a", "a"]' | "a" is given twice
          /system | string_val: 'a' | must be JSON
          /system | json_val: '{"hostname": "a"' | malformed JSON
          /vlans/vlan[id=1] | json_val: '{"id": 2}' | contradicts the path
          /vlans/vlan[id=1]/id | uint_val: 2 | contradicts the key
          /routing/route | json_val: '[{"prefix": "p"}]' | an entry has no key protocol
          /ports/port | json_val: '[{"name": "*"}]' | wildcard
          """)
  void refuses(String path, String value, String reason) {
    assertThatThrownBy(
            () ->
                new ValueReader(Lab.schema(), Mode.LENIENT)
                    .read(Lab.path(path), TextFormat.parse(value, TypedValue.class)))
        .isInstanceOf(BadInput.class)
        .hasMessageContainingAll(path + ": ", reason);
  }

  @Test
  void errorsComeTogetherWithLinesAndKeysThatCameLater() {
    String json =
        """
        {"lab:ports": {"port": [
          {"mtu": 1,
           "descripton": "x", "name": "e1"}]},
         "lab:vlans": {"vlan": [{"id": 0}]}}
        """;
    assertThat(TestModels.errors(Lab.validator(), json))
        .containsExactly(
            "line 2: /ports/port[name=e1]/mtu: \"1\" is outside the range 68..9216",
            "line 3: /ports/port[name=e1]: the model has no \"descripton\" here; did you mean \"description\"?",
            "line 4: /vlans/vlan/id: \"0\" is outside the range 1..4094");
  }

  @Test
  void theModelDecidesTheTypeOfUntypedText() throws BadInput {
    Path system = Lab.path("/system");
    Node node =
        new ValueReader(Lab.schema(), Mode.UNTYPED)
            .json(
                system,
                "{\"hostname\":1.10,\"dns\":[false,\"010\"],\"small\":\"005\",\"locked\":null,\"dhcp-client\":null}");
    assertThat(JsonWriter.plain(system, node))
        .isEqualTo(
            "{\"dhcp-client\":{},\"dns\":[\"false\",\"010\"],\"hostname\":\"1.10\",\"locked\":[null],\"small\":5}");
  }

  @Test
  void aDevicesAnswerKeepsWhatFitsAndListsTheRest() throws BadInput {
    ValueReader reader = new ValueReader(Lab.schema(), Mode.TOLERANT);
    Node node =
        reader.json(
            Path.ROOT,
            "{'system':{'hostname':7,'uptime':5,'@hostname':{},'vendor':{'a':[1]},'small':6},'vlans':{'vlan':[{'id':0},{'id':'5'}]}}"
                .replace('\'', '"'));

    assertThat(node).isEqualTo(Lab.tree("{'system':{'hostname':'7'},'vlans':{'vlan':[{'id':5}]}}"));
    assertThat(reader.gaps())
        .map(gap -> gap.path().toString())
        .containsExactlyInAnyOrder("/system/vendor", "/system/small", "/vlans/vlan");
  }

  @Test
  void anEmptyLeafListDeletes() {
    assertThat(Lab.edits("/system/dns=[]", "replace /vlans/vlan=[]"))
        .isEqualTo(Lab.edits("delete /system/dns", "delete /vlans/vlan"));
  }

  @Test
  void noErrorShowsASecret() {
    for (String value :
        List.of("/password=hunter2\1", "={\"password\":hunter2}", "={\"password\":[2222]}")) {
      assertThatThrownBy(
              () -> Edits.parse(DemoModel.schema(), "/system/users/user[name=a]" + value))
          .isInstanceOf(BadInput.class)
          .message()
          .doesNotContain("hunter2", "2222");
    }
  }

  @Test
  void limitsAreNamed() {
    assertThat(errors("{\"x\":" + "[".repeat(10_000))).contains("128 levels of nesting");
    assertThat(errors("{\"lab:system\":{\"small\":" + "1".repeat(200) + "}}"))
        .contains("100 characters in a number");
    assertThat(errors("{\"lab:system\":{\"counter\":\"" + "1".repeat(200) + "\"}}"))
        .contains("100 characters in a number");
    assertThat(errors("{\"" + "x".repeat(10_000) + "\":1}")).contains("8192 characters in a name");
    assertThat(errors("{" + "\"x\":1,".repeat(500) + "\"x\":1}"))
        .hasLineCount(101)
        .endsWith("and 401 more");

    assertThat(errors(" ".repeat(Limits.SET_BYTES + 1))).contains("64 MiB");
  }

  @Test
  void limitsCountOverAllOfARequest() throws BadInput {
    ValueReader first = new ValueReader(Lab.schema(), Mode.LENIENT);
    var everyMtu = TextPaths.parse("/ports/port[name=*]/mtu");
    for (int i = 0; i < Limits.WILDCARD_DELETES; i++) {
      first.pathsToDelete(PathResolver.NO_PREFIX, everyMtu);
    }
    assertThatThrownBy(() -> first.pathsToDelete(PathResolver.NO_PREFIX, everyMtu))
        .hasMessageContaining("1000 deletes with wildcards");

    String half = "[" + "null,".repeat(Limits.REQUEST_NODES / 2) + "null]";
    Path dns = Lab.path("/system/dns");
    assertThatThrownBy(() -> first.json(dns, half))
        .hasMessageEndingWith("and " + (Limits.REQUEST_NODES / 2 - 99) + " more");
    assertThatThrownBy(() -> first.forTarget(Lab.schema()).json(dns, half))
        .hasMessageContaining(Limits.REQUEST_NODES + " nodes");
  }

  private static String errors(String json) {
    return String.join("\n", TestModels.errors(Lab.validator(), json));
  }
}
