package io.lockstep.model.validate;

import static org.assertj.core.api.Assertions.assertThat;

import io.lockstep.model.Lab;
import io.lockstep.model.TestModels;
import io.lockstep.model.change.Config;
import io.lockstep.model.change.Operation;
import io.lockstep.model.input.Edits;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class CanonicalSpellingTest {
  private final Schema schema = TestModels.addresses();

  @Test
  void twoSpellingsOfAKeyBecomeOneEntryWithTheLeavesOfBoth() {
    List<Operation> history =
        concat(
            written(2, "/neighbor[ip=::A]/note=written", "/neighbor[ip=::A]/weight=2"),
            written(3, "/neighbor[ip=0::a]/weight=3"),
            written(1, "/neighbor[ip=::a]/weight=1"),
            written(-4, "/neighbor[ip=::a]/note=imported"),
            written(-4, "/neighbor[ip=::a]/mac=00:00:00:00:00:BB"),
            written(-1, "/neighbor[ip=::0:a]/mac=00:00:00:00:00:AA"),
            written(2, "/neighbor[ip=::A]/route[prefix=10.0.0.1/8]/prefix=10.0.0.1/8"));

    List<String> merged =
        List.of(
            "/neighbor[ip=::a]/ip=::a by 3",
            "/neighbor[ip=::a]/mac=00:00:00:00:00:bb by -4",
            "/neighbor[ip=::a]/note=written by 2",
            "/neighbor[ip=::a]/route[prefix=10.0.0.0/8]/prefix=10.0.0.0/8 by 2",
            "/neighbor[ip=::a]/weight=3 by 3");
    assertThat(leaves(CanonicalSpelling.of(schema, Config.EMPTY.apply(history)))).isEqualTo(merged);
    assertThat(leaves(Config.EMPTY.apply(CanonicalSpelling.of(schema, history))))
        .containsAll(merged.subList(1, merged.size()))
        .hasSameSizeAs(merged);
  }

  @Test
  void listsKeepTheUsersOrderAndLoseTheirDuplicates() {
    String stored =
        """
        {'resolver': [{'ip': '::9'}, {'ip': '::B', 'port': 53}, {'ip': '::1'}, {'ip': '::b'}],
         'servers': ['::B', '::a', '::b'], 'search': ['Z.example', 'a.example', 'z.example']}
        """;
    String respelled =
        """
        {'resolver': [{'ip': '::9'}, {'ip': '::b', 'port': 53}, {'ip': '::1'}],
         'servers': ['::a', '::b'], 'search': ['z.example', 'a.example']}
        """;
    List<Operation> write =
        List.of(Operation.update(Path.ROOT, Lab.tree(schema.verbatim(), stored)));

    assertThat(CanonicalSpelling.of(schema, Config.EMPTY.apply(write)).root())
        .isEqualTo(Lab.tree(schema, respelled));
    assertThat(CanonicalSpelling.of(schema, write))
        .containsExactly(Operation.update(Path.ROOT, Lab.tree(schema, respelled)));
  }

  @Test
  void replacesOfTwoSpellingsKeepEachOthersLeaves() {
    List<Operation> replaces = new ArrayList<>();
    for (Operation leaf : stored("/neighbor[ip=::A]/note=a", "/neighbor[ip=::a]/weight=1")) {
      Path entry = leaf.path().parent();
      Node node = Trees.find(Config.EMPTY.apply(List.of(leaf)).root(), entry);
      replaces.add(new Operation(Operation.Verb.REPLACE, entry, node));
    }

    assertThat(leaves(Config.EMPTY.apply(CanonicalSpelling.of(schema, replaces))))
        .containsExactly(
            "/neighbor[ip=::a]/ip=::a by 0",
            "/neighbor[ip=::a]/note=a by 0",
            "/neighbor[ip=::a]/weight=1 by 0");
  }

  @Test
  void deletedPathsAreRespelled() {
    List<Operation> deletes =
        stored(
            "delete /neighbor[ip=::A]",
            "delete /neighbor[ip=0::a]",
            "delete /neighbor[ip=*]/route[prefix=10.0.0.1/8]");

    assertThat(CanonicalSpelling.ofPaths(schema, deletes.stream().map(Operation::path).toList()))
        .map(Path::toString)
        .containsExactly("/neighbor[ip=::a]", "/neighbor[ip=*]/route[prefix=10.0.0.0/8]");
    assertThat(
            CanonicalSpelling.of(schema, Config.EMPTY.apply(deletes.subList(0, 2)))
                .cleared()
                .paths())
        .map(Path::toString)
        .containsExactly("/neighbor[ip=::a]");
  }

  @Test
  void whatIsCanonicalOrOfAnotherModelComesBackItself() {
    List<Operation> operations =
        concat(
            stored("delete /resolver[ip=::b]", "/neighbor[ip=::a]/note=A", "/values/v6=::a"),
            Lab.edits("/system/hostname=R1"));
    Config config = Config.EMPTY.apply(operations);
    List<Path> paths = operations.stream().map(Operation::path).toList();

    for (Schema model : List.of(schema, Lab.schema())) {
      assertThat(CanonicalSpelling.of(model, operations)).isSameAs(operations);
      assertThat(CanonicalSpelling.of(model, config)).isSameAs(config);
      assertThat(CanonicalSpelling.ofPaths(model, paths)).isSameAs(paths);
    }
  }

  private List<Operation> stored(String... edits) {
    return Lab.unchecked(() -> Edits.parse(schema.verbatim(), List.of(edits)));
  }

  private List<Operation> written(long writer, String... leaves) {
    return stored(leaves).stream()
        .map(
            each ->
                Operation.update(
                    each.path(), new Node.Leaf(((Node.Leaf) each.written()).value(), writer)))
        .toList();
  }

  @SafeVarargs
  private static List<Operation> concat(List<Operation>... lists) {
    Stream.Builder<Operation> all = Stream.builder();
    for (List<Operation> list : lists) {
      list.forEach(all);
    }
    return all.build().toList();
  }

  private static List<String> leaves(Config config) {
    List<String> lines = new ArrayList<>();
    Trees.forEachTip(
        Path.ROOT,
        config.root(),
        (path, tip) -> {
          Node.Leaf leaf = (Node.Leaf) tip;
          lines.add(path + "=" + leaf.value().text() + " by " + leaf.writer());
        });
    return lines;
  }
}
