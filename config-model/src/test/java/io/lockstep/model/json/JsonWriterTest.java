package io.lockstep.model.json;

import static org.assertj.core.api.Assertions.assertThat;

import io.lockstep.model.tree.Key;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Name.Kind;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Entries;
import io.lockstep.model.tree.Node.Leaf;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Value;
import java.util.List;
import org.junit.jupiter.api.Test;

class JsonWriterTest {
  private static final Name RULE = new Name("a", "rule", Kind.ORDERED_LIST);
  private static final Name NAME = new Name("a", "name", Kind.LEAF);
  private static final Leaf TRUE = new Leaf(new Value.Bool(true), 0);

  @Test
  void valuesAreWrittenAsRfc7951HasThem() {
    assertThat(json(new Value.Unsigned(-1, 64))).isEqualTo("\"18446744073709551615\"");
    assertThat(json(new Value.Unsigned(4294967295L, 32))).isEqualTo("4294967295");
    assertThat(json(new Value.Signed(-5, 8))).isEqualTo("-5");
    assertThat(json(new Value.Decimal(3014, 3))).isEqualTo("\"3.014\"");
    assertThat(json(new Value.Empty())).isEqualTo("[null]");
    assertThat(json(new Value.Text("a\"\n"))).isEqualTo("\"a\\\"\\n\"");
    assertThat(json(new Value.Json("{\"x\":1}"))).isEqualTo("{\"x\":1}");
    assertThat(json(new Value.Many(List.of(new Value.Identity("a", "b"), new Value.Bool(true)))))
        .isEqualTo("[\"a:b\",true]");
  }

  @Test
  void listsKeepTheUsersOrderAndPutKeysFirst() {
    Branch z = Branch.entry(key("z"), 0).with(new Name("b", "log", Kind.LEAF), TRUE);
    Entries list = Entries.empty(RULE).with(key("z"), z).with(key("a"), Branch.entry(key("a"), 0));
    Branch root = Branch.EMPTY.with(RULE, list);

    assertThat(JsonWriter.ietf(Path.ROOT, root))
        .isEqualTo("{\"a:rule\":[{\"name\":\"z\",\"b:log\":true},{\"name\":\"a\"}]}");
    assertThat(JsonWriter.plain(Path.ROOT.child(RULE), list))
        .isEqualTo("[{\"name\":\"z\",\"log\":true},{\"name\":\"a\"}]");
    Path entry = Path.ROOT.child(RULE, key("z"));
    assertThat(JsonWriter.ietf(entry, z)).isEqualTo("{\"a:name\":\"z\",\"b:log\":true}");
    assertThat(JsonWriter.wrapped(entry, z, JsonWriter.Names.IETF).toStringUtf8())
        .isEqualTo("{\"a:rule\":[{\"name\":\"z\",\"b:log\":true}]}");
  }

  @Test
  void plainJsonNamesTheModulesOfNamesakes() {
    Branch root = Branch.EMPTY.with(NAME, TRUE).with(new Name("b", "name", Kind.LEAF), TRUE);
    assertThat(JsonWriter.plain(Path.ROOT, root)).isEqualTo("{\"a:name\":true,\"b:name\":true}");
  }

  private static Key key(String name) {
    return new Key(List.of(NAME), List.of(new Value.Text(name)));
  }

  private static String json(Value value) {
    return JsonWriter.ietf(Path.ROOT.child(NAME), new Leaf(value, 0));
  }
}
