package io.lockstep.cli.intent.file;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lockstep.api.gnmi.Path;
import io.lockstep.api.v1.Edit;
import io.lockstep.cli.files.ChangeFile;
import io.lockstep.cli.files.FileNode;
import io.lockstep.cli.files.FileNodeWriter;
import io.lockstep.cli.files.InputFile;
import io.lockstep.model.BadInput;
import io.lockstep.model.input.TextPaths;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TemplateTest {
  @Test
  void loopsAndConditionsWorkAtAnyDepth() throws BadInput {
    String value =
        Rendering.value(
            """
            port:
              - name: first
                in: data
              - for: p
                in: vars.ports
                if: p != 'e2'
                name: ${p}
                mtu: {if: "has(vars.ports[p].mtu)", value: "${vars.ports[p].mtu}"}
                vlans:
                  for: v
                  in: [1, "${1 + 1}"]
                  value: ${v * 10}
            dns:
              - for: a
                in: range(2)
                value: {for: b, in: range(2), value: "${a}.${b}"}
              - {if: false, value: never}
            """,
            "ports: {e3: {mtu: 9000}, e2: {}, e1: {}}");
    assertThat(value.replace('"', '\''))
        .isEqualTo(
            "{'port':[{'name':'first','in':'data'},{'name':'e3','mtu':9000,'vlans':[10,20]},"
                + "{'name':'e1','vlans':[10,20]}],'dns':['0.0','0.1','1.0','1.1']}");
  }

  @Test
  void itemsNestUnderConfig() throws BadInput {
    List<Edit> edits =
        Rendering.edits(
            """
            - for: a
              in: [x, y]
              config:
                - /l[k=${a}]/on: true
                - for: b
                  in: range(1, 3)
                  path: /l[k=${a}]/m[z=${a}][n=${b}]
                  value: {}
            """,
            "");
    assertThat(edits)
        .extracting(Edit::getPath)
        .containsExactly(
            "/l[k=x]/on",
            "/l[k=x]/m[n=1][z=x]",
            "/l[k=x]/m[n=2][z=x]",
            "/l[k=y]/on",
            "/l[k=y]/m[n=1][z=y]",
            "/l[k=y]/m[n=2][z=y]");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "a]/b[c=d",
        "\\",
        "\\]",
        "]",
        "a\nb: c",
        "\"},{\"x\":\"",
        "{\"x\": 1}",
        "[1, 2]",
        "${target.name}",
        "$${x}",
        " é=/ "
      })
  void aValueStaysOneValueAndIsNeverEvaluatedAgain(String text) throws BadInput {
    String json = FileNodeWriter.compact(new FileNode.Scalar(1, text, FileNode.Form.QUOTED));
    List<Edit> edits =
        Rendering.edits(
            """
            - path: /a[k=${vars.x}]/b[j=D\\${vars.x}]
              value: ${vars.x}
            - {for: y, in: "[vars.x]", path: /c, value: {d: "${''}${y}"}}
            """,
            "x: " + json);
    Path path = TextPaths.parse(edits.get(0).getPath());
    assertThat(path.getElemList())
        .map(element -> element.getKeyMap())
        .containsExactly(Map.of("k", text), Map.of("j", "D\\" + text));
    assertThat(edits)
        .extracting(Edit::getUntypedJson)
        .containsExactly(json, "{\"d\":" + json + "}");
  }

  @Test
  void aMapFromAVariableHoldsNoDirectives() throws BadInput {
    assertThat(Rendering.value("${vars.m}", "m: {if: false, for: x, value: '${1}', e: [null]}"))
        .isEqualTo("{\"if\":false,\"for\":\"x\",\"value\":\"${1}\",\"e\":[null]}");
  }

  @Test
  void aChangeFileKeepsExpressionsAsText() throws BadInput {
    ChangeFile change =
        ChangeFile.read(new InputFile("c.yaml", "targets: a\nupdates:\n  /a[k=${x}]: ${y} $${z}"));
    Edit edit = change.changes().get(0).getEdits(0);
    assertThat(edit.getPath() + " " + edit.getText()).isEqualTo("/a[k=${x}] ${y} $${z}");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          $${a} costs $5 {b}                          | "${a} costs $5 {b}"
          ${'$'}${1}                                  | "$1"
          ${{'}':"'}"}['}']}${r'\\d'}                 | "'}\\\\d"
          ${target.address} ${target.model}           | "leaf-1:9339 demo"
          ${1500 * 1.5} ${1 / 4.0} ${3u} ${1 < 2}     | "2250 0.25 3 true"
          ${vars.?mtu.orValue(1500)}                  | 1500
          ${int(target.name.split('-')[1]) + 65000}   | 65001
          ${[3, 1, 3].distinct().sort()}              | [1,3]
          ${math.greatest(1, 2)}                      | 2
          ${range(3)}                                 | [0,1,2]
          ${range(5, 0, -2) + range(2, 2) + range(3, 1)} | [5,3,1]
          ${address('10.0.0.5/31')}                   | "10.0.0.5"
          ${prefixLength('2001:db8::/48')}            | 48
          ${netmask('10.0.0.5/20')}                   | "255.255.240.0"
          ${network('10.0.17.5/20')}                  | "10.0.16.0/20"
          ${host('10.0.0.9/23', 257)}                 | "10.0.1.1"
          ${host('10.0.0.0/24', -2)}                  | "10.0.0.254"
          ${host('2001:DB8::/64', 65536)}             | "2001:db8::1:0"
          ${subnet('10.1.0.0/16', 31, 129)}           | "10.1.1.2/31"
          ${subnet('2001:db8::/32', 64, 17)}          | "2001:db8:0:11::/64"
          ${addressPlus('10.0.0.255', 1)}             | "10.0.1.0"
          ${addressPlus('10.0.0.5/31', -1)}           | "10.0.0.4/31"
          ${['10.9.0.1', '11.0.0.1', '10.0.0.0/7', '::a00:1'].map(a, inPrefix(a, '10.0.0.0/8'))} | [true,false,false,false]
          """)
  void anExpressionGivesItsValue(String written, String json) throws BadInput {
    assertThat(Rendering.value(written, "")).isEqualTo(json);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          /a: ${vars.none}                         | it gives null
          /a: x${vars.list}                        | it gives a list, not text
          /a: ${1.0 / 0.0}                         | not a value that a device can hold
          /a: ${vars.list                          | a ${ has no }
          /a: ${true ? 1 : 2}                      | put quotes around a value that holds ": "
          /a: ${}                                  | the expression is incomplete
          /a: {"${vars.text}": b}                  | a key cannot hold an expression
          /a[${vars.text}=b]: c                    | a key's value, but not its name
          /a[k=${vars.text}: c                     | "/a[k=${vars.text}" is no path
          /a/${vars.text}: c                       | "b/c" is no name
          {if: vars.text, /a: b}                   | it gives text, not true or false
          {if: ! true, /a: b}                      | begins with ! needs quotes
          {if: target.labels.rack == 1, /a: b}     | the text "1" is compared with a whole number
          {for: x, in: vars.none, /a: b}           | it gives null, not a list or a map
          /a: ${range(1, 2, 0)}                    | the step of a range cannot be 0
          /a: ${host('10.0.0.0/30', 4)}            | 10.0.0.0/30 has 4 addresses
          /a: ${subnet('10.0.0.0/30', 31, 2)}      | has 2 subnets of length 31
          /a: ${subnet('10.0.0.0/30', 8, 0)}       | a length from 30 to 32, not 8
          /a: ${addressPlus('255.255.255.255', 1)} | is outside 0.0.0.0/0
          /a: ${addressPlus('10.0.0.1/31', 1)}     | is outside 10.0.0.0/31
          /a: ${address('10.0.0.1/33')}            | "10.0.0.1/33" is no prefix
          /a: ${address('010.0.0.1/8')}            | "010.0.0.1" is no IP address
          /a: ${host(vars.list, 1)}                | host does not work on a list and a whole number
          /a: ${range(9223372036854775807)}        | over the limit of 100000 numbers in a range
          /a: ${range(999).all(a, range(999).all(b, true))} | over the limit of 100000 iterations
          /a: ${range(999).map(a, range(99999))}   | over the limit of 10000000 characters and items
          {for: a, in: range(2000), config: {for: b, in: range(2000), config: []}} | 1000000 iterations of "for"
          """)
  void aMistakeIsRefusedAtItsLine(String item, String reason) {
    assertThatThrownBy(() -> Rendering.edits("- " + item, "{none: ~, list: [1], text: b/c}"))
        .isInstanceOf(BadInput.class)
        .hasMessageStartingWith("i.yaml:4: ")
        .hasMessageContaining(reason);
  }

  @Test
  void aTargetsValuesHaveALimitInSize() {
    assertThatThrownBy(
            () ->
                Rendering.value(
                    "{for: a, in: range(100), value: '${vars.big}'}",
                    "big: " + "x".repeat(1 << 20)))
        .hasMessageContaining("64 MiB for one target");
  }
}
