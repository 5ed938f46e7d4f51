package io.lockstep.model.input;

import static io.lockstep.model.input.PathResolver.NO_PREFIX;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.lockstep.api.gnmi.PathElem;
import io.lockstep.model.BadInput;
import io.lockstep.model.Lab;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Value;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PathsTest {
  @ParameterizedTest
  @CsvSource({
    "eth1/1, eth1/1",
    "eth 1/2:1, eth 1/2:1",
    "x\\]/y, x]/y",
    "a\\\\b, a\\b",
    "k=v[, k=v[",
    "'', ''"
  })
  void keysSurviveText(String escaped, String key) throws BadInput {
    String text = "/ports/port[name=" + escaped + "]/mtu";
    assertThat(write(text).parent().last().key().values()).containsExactly(new Value.Text(key));
    assertThat(write(text)).hasToString(text);
    assertThat(TextPaths.format(TextPaths.parse(text))).isEqualTo(text);
    assertThat(TextPaths.assignment(text + "=a=b"))
        .isEqualTo(new TextPaths.Assignment(TextPaths.parse(text), "a=b"));
  }

  @ParameterizedTest
  @CsvSource({
    "/, /",
    "'', /",
    "/lab:ports, /ports",
    "ports/, /ports",
    "/ports /port [name=a], /ports/port[name=a]",
    "lab:ports, /ports",
    "openconfig:/ports, /ports",
    "rfc7951:/lab:ports, /ports",
    "lab:/ports, /ports",
    "/routing/route[protocol=static][prefix=p], /routing/route[prefix=p][protocol=lab:static]",
    "/routing/route[prefix=p][protocol=eigrp], /routing/route[prefix=p][protocol=lab-vendor:eigrp]",
    "/routing/route[prefix=p][protocol=v:eigrp], /routing/route[prefix=p][protocol=lab-vendor:eigrp]",
    "/vlans/vlan[id=010], /vlans/vlan[id=10]",
    "/ports/port[name=a]/optics, /ports/port[name=a]/lab-vendor:optics"
  })
  void spellingsOfOnePlace(String text, String canonical) throws BadInput {
    assertThat(write(text)).hasToString(canonical);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          /sytem/hostname | UNKNOWN_PATH | the model has no "sytem" at the top; did you mean "system"?
          /system/banner | UNKNOWN_PATH | the model has no "banner" under system
          /other:system | UNKNOWN_PATH | has the wrong module: write lab:system
          /system/uptime | INVALID | state
          /routing/route[prefix=p]/area | INVALID | route is keyed by prefix and protocol, and protocol is missing
          /ports/port/mtu | INVALID | name is missing
          /ports/port[id=1] | INVALID | port is keyed by name, not "id"
          /system[a=1] | INVALID | system takes no key
          /vlans/vlan[id=0] | INVALID | key id: "0" is outside the range 1..4094
          /ports/port[name=*]/mtu | INVALID | a wildcard cannot be written to
          /ports/* | INVALID | only for reading
          cli:/system | UNSUPPORTED | the origin "cli" is not served
          /ports/port[name=a | INVALID | a key has no ]
          /ports/port[name=x]/y] | INVALID | write ] as
          /ports//port | INVALID | an element has no name
          /ports/port[a] | INVALID | [name=value]
          """)
  void refusalsSayWhy(String text, BadInput.Kind kind, String reason) {
    BadInput bad = catchThrowableOfType(BadInput.class, () -> write(text));
    assertThat(bad).hasMessageContaining(reason);
    assertThat(bad.kind()).isEqualTo(kind);
  }

  @Test
  void aPrefixLeadsThePath() throws BadInput {
    var prefix = TextPaths.parse("openconfig:/ports/port[name=a]");
    assertThat(PathResolver.write(Lab.schema(), prefix, TextPaths.parse("mtu")))
        .hasToString("/ports/port[name=a]/mtu");
    assertThatThrownBy(
            () -> PathResolver.write(Lab.schema(), prefix, TextPaths.parse("rfc7951:/mtu")))
        .hasMessageContaining("different origins");
  }

  @Test
  void theObsoleteFormOfAPathIsNotTakenForTheRoot() {
    assertThatThrownBy(
            () ->
                PathResolver.delete(
                    Lab.schema(), NO_PREFIX, NO_PREFIX.toBuilder().addElement("ports").build()))
        .hasMessageContaining("obsolete");
  }

  @Test
  void namesakesNeedTheirModule() throws BadInput {
    Schema schema =
        Lab.compile(
            "module a { namespace urn:a; prefix a; container c; }",
            "module b { namespace urn:b; prefix b; import a { prefix a; } augment /a:c { leaf x { type int8; } } }",
            "module d { namespace urn:d; prefix d; import a { prefix a; } augment /a:c { leaf x { type int8; } } }");
    assertThat(Edits.parse(schema, "/c/d:x=1").path().last().name().module()).isEqualTo("d");
    assertThatThrownBy(() -> Edits.parse(schema, "/c/x=1"))
        .hasMessage("/c/x: \"x\" is ambiguous: write b:x or d:x");
    assertThatThrownBy(() -> Edits.parse(schema, "/c={\"x\":1}"))
        .hasMessage("/c: \"x\" is ambiguous: write b:x or d:x");
  }

  @ParameterizedTest
  @ValueSource(strings = {"/c/a:x", "/c/b:x", "/c/y", "/a:top", "/b:top"})
  void aPrintedPathNamesTheModulesThatItNeedsToBeReadBack(String text) throws BadInput {
    Schema schema =
        Lab.compile(
            "module a { namespace urn:a; prefix a; container top; container c { leaf x { type int8; } leaf y { type int8; } } }",
            "module b { namespace urn:b; prefix b; import a { prefix a; } container top; augment /a:c { leaf x { type int8; } } }");

    assertThat(TextPaths.format(schema, Edits.parse(schema, "delete " + text).path()))
        .isEqualTo(text);
  }

  @Test
  void deletesTakeWildcardKeysButNoKeyLeaf() throws BadInput {
    assertThat(Edits.parse(Lab.schema(), "delete /routing/route[protocol=bgp]").path())
        .hasToString("/routing/route[prefix=*][protocol=lab:bgp]");
    assertThatThrownBy(() -> Edits.parse(Lab.schema(), "delete /vlans/vlan[id=1]/id"))
        .hasMessageContaining("delete its entry");
  }

  @Test
  void readsExpandWildcardsAgainstTheModel() throws BadInput {
    assertThat(read("/.../mtu"))
        .containsExactly("/ports/port[name=*]/mtu", "/ports/port[name=*]/unit[index=*]/mtu");
    assertThat(read("/*/*[id=5]/name")).containsExactly("/vlans/vlan[id=5]/name");
    assertThat(read("/ports/...")).containsExactly("/ports");
    assertThat(read("/system/uptime")).containsExactly("/system/uptime");
    assertThat(read("/...".repeat(50) + "/*"))
        .containsExactly("/ports", "/routing", "/system", "/vlans");
    assertThatThrownBy(() -> read("/.../nope"))
        .hasMessageContaining("nothing in the model matches");
  }

  @Test
  void lengthIsBounded() {
    assertThatThrownBy(() -> write("/a".repeat(61))).hasMessageContaining("60 elements");
    assertThatThrownBy(() -> write("/" + "a".repeat(9000))).hasMessageContaining("8192 characters");
    var longKey =
        NO_PREFIX.toBuilder().addElem(PathElem.newBuilder().putKey("k", "a".repeat(9000)));
    assertThatThrownBy(() -> PathResolver.write(Lab.schema(), NO_PREFIX, longKey.build()))
        .hasMessageContaining("8192 characters");
  }

  private static Path write(String text) throws BadInput {
    return PathResolver.write(Lab.schema(), NO_PREFIX, TextPaths.parse(text));
  }

  private static List<String> read(String text) throws BadInput {
    return PathResolver.read(Lab.schema(), NO_PREFIX, TextPaths.parse(text)).stream()
        .map(Path::toString)
        .toList();
  }
}
