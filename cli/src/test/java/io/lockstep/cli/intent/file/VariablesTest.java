package io.lockstep.cli.intent.file;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lockstep.cli.files.InputFile;
import io.lockstep.model.BadInput;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class VariablesTest {
  private static List<String> shown(String expression, InputFile... files) throws BadInput {
    InputFile intent =
        new InputFile("i.yaml", "intent: i\ntargets: '*'\nconfig:\n  /v: ${" + expression + "}");
    return Rendering.lines(Rendering.render(intent, files)).stream()
        .map(line -> line.replace('"', '\''))
        .toList();
  }

  @Test
  void laterWinsMapsMergeAndListsAreReplaced() throws BadInput {
    InputFile first =
        new InputFile(
            "a.yaml",
            """
            targets:
              leaf-1: {m: {a: own}}
              spine-*:
            labels:
              site=ams: {m: {a: ams, b: ams}, l: [3]}
              role=leaf: {m: {b: leaf}}
              role=spine, site=fra: {l: []}
            defaults: {m: {a: all, b: all, c: all}, l: [1, 2]}
            """);
    InputFile second = new InputFile("b.csv", "name,m.c\nleaf-2,row\nspine-1,\n");
    assertThat(shown("[vars.m.a, vars.m.b, vars.m.c, vars.l]", first, second))
        .containsExactly(
            "leaf-1 /v ['own','leaf','all',[3]]",
            "leaf-2 /v ['all','leaf','row',[1,2]]",
            "spine-1 /v ['ams','ams','all',[3]]");
  }

  @Test
  void aValueIsANumberOnlyIfItPrintsAsTyped() throws BadInput {
    InputFile file =
        new InputFile(
            "v.yaml",
            "defaults: {l: [10, -1, 0.5, true, FALSE, '10', !!str 7, 010, 1.10, no, 1e3, 0x1f, 12:30, 18446744073709551615]}");
    assertThat(shown("vars.l", file).get(0))
        .endsWith(
            " [10,-1,0.5,true,false,'10','7','010','1.10','no','1e3','0x1f','12:30','18446744073709551615']");
  }

  static Stream<InputFile> sameVariables() {
    return Stream.of(
        new InputFile("v.yaml", "targets:\n  '*': {asn: 65001, up: true, mgmt_ip: 'a, b'}"),
        new InputFile(
            "v.json", "{\"Defaults\": {\"asn\": 65001, \"up\": true, \"mgmt_ip\": \"a, b\",}}"),
        new InputFile("v.csv", "name,asn,up,mgmt_ip\n*,65001,true,\"a, b\""),
        new InputFile(
            "v.csv",
            "sep=;\nOur fleet;;;\n\nASN; Name ;Up;Mgmt IP;\n65001;*;TRUE;a, b;\n;;;;\n# note\n"),
        new InputFile("stdin", "name\tasn\tup\tmgmt-ip\n*\t65001\u00a0\tTrue\ta, b\n"));
  }

  @ParameterizedTest
  @MethodSource("sameVariables")
  void everyFormatReadsTheSame(InputFile file) throws BadInput {
    assertThat(shown("[vars.asn + 1, !vars.up, vars.mgmt_ip]", file))
        .containsExactly("leaf-1,leaf-2,spine-1 /v [65002,false,'a, b']");
  }

  @Test
  void aNameThatMatchesNoTargetIsAWarning() throws BadInput {
    assertThat(Rendering.renderer(new InputFile("v.csv", "name,a\nleaf-1,1\nlaef-2,2")).warnings())
        .containsExactly("v.csv:3: no target matches \"laef-2\"");
  }

  @Test
  void labelsThatMatchNoTargetAreAWarning() throws BadInput {
    InputFile file = new InputFile("v.yaml", "labels:\n  site=ams: {a: 1}\n  site=amz: {a: 2}");
    assertThat(Rendering.renderer(file).warnings())
        .containsExactly("v.yaml:3: no target has the labels {site=amz}");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          v.yaml | asn: 1                    | v.yaml:1: a variables file has no key "asn"
          v.yaml | defaults: [1]             | "defaults" must be a mapping
          v.yaml | labels: {ams: {a: 1}}     | "ams" is not KEY=VALUE
          v.yaml | labels: {'': {a: 1}}      | "labels" is empty
          v.yaml | targets: {a: 1}           | "a" must be a mapping
          v.yaml | /                         | v.yaml: it holds no variables
          v.json | /                         | v.json: it holds no variables
          v.yaml | defaults:/targets:        | v.yaml: it holds no variables
          v.json | {"targets": {}}           | v.json: it holds no variables
          v.csv  | name,a                    | v.csv: it holds no variables
          v.csv  | host,a/x,1                | no header row with the column "name"
          v.csv  | name,asn,ASN/x,1,2        | two columns give "ASN"
          v.csv  | name,bgp,bgp.asn/x,1,2    | "bgp" is a column, and also a map
          v.csv  | name,a/,1                 | v.csv:2: the row has no name
          v.csv  | name,a/x,1/x,2            | v.csv:3: "x" has other values on line 2
          v.csv  | name,a/x,1,2              | more cells than the header
          """)
  void aMistakeIsRefusedWithItsCause(String name, String lines, String reason) {
    assertThatThrownBy(() -> VariablesFile.read(new InputFile(name, lines.replace('/', '\n'))))
        .isInstanceOf(BadInput.class)
        .hasMessageContaining(reason);
  }
}
