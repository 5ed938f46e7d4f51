package io.lockstep.model.tree;

import static org.assertj.core.api.Assertions.assertThat;

import io.lockstep.model.Lab;
import io.lockstep.model.RandomEdits;
import io.lockstep.model.TestModels;
import io.lockstep.model.change.Config;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.OperationWriter;
import io.lockstep.model.change.PathSet;
import io.lockstep.model.change.Transition;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Entries;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PackingTest {
  private static final int ROUNDS = 300 * Integer.getInteger("scale", 1);
  private static final Path PORTS = Lab.path("/ports/port");

  @ParameterizedTest
  @ValueSource(strings = {"lab", "kinds", "openconfig"})
  void aPackedTreeChangesAndComparesLikeAPlainOne(String model) {
    RandomEdits edits = new RandomEdits(TestModels.named(model).schema());
    Config plain = Config.EMPTY;
    Config packed = Config.EMPTY;
    for (int round = 1; round <= ROUNDS; round++) {
      List<Operation> change = edits.change(plain.root(), round % 3 == 0 ? -round : round);
      Config nextPlain = plain.apply(change);
      Config nextPacked = packed.apply(change).packed(packed);

      assertThat(OperationWriter.write(nextPacked)).isEqualTo(OperationWriter.write(nextPlain));
      assertThat(Transition.between(nextPacked, packed, PathSet.EMPTY))
          .isEqualTo(Transition.between(nextPlain, plain, PathSet.EMPTY));
      requireDecodable(nextPlain.root());
      plain = nextPlain;
      packed = nextPacked;
    }
  }

  /** Goes round the cache of unpacked entries, which would hide a fault in the bytes. */
  private static void requireDecodable(Node node) {
    if (node instanceof Branch branch) {
      branch.children().values().forEach(PackingTest::requireDecodable);
    } else if (node instanceof Entries list) {
      for (Key key : list.keys()) {
        EntryEncoder encoded = new EntryEncoder(key, list.entry(key));
        assertThat(
                new EntryDecoder(key, encoded.names(), encoded.bytes(), encoded.writer()).branch())
            .isEqualTo(list.entry(key));
      }
    }
  }

  @Test
  void aChangeLeavesTheOtherEntriesOutOfTheDiff() {
    Config before = ports(20_000).packed(Config.EMPTY);
    Config after = Lab.apply(before, "/ports/port[name=e77]/description=new").packed(before);

    List<Key> visited = new ArrayList<>();
    entries(before).byKey().changesTo(entries(after).byKey(), (key, was, is) -> visited.add(key));

    assertThat(visited).map(Key::toString).containsExactly("[name=e77]");
  }

  @Test
  void aPackedTreeLetsGoOfItsEntriesNodes() {
    Config config = ports(20_000);
    List<WeakReference<Branch>> nodes =
        entries(config).byKey().values().stream().map(WeakReference::new).toList();

    config = config.packed(Config.EMPTY);
    System.gc();

    assertThat(nodes.stream().filter(node -> node.get() != null).count()).isLessThan(5_000);
    assertThat(config).isEqualTo(ports(20_000));
  }

  private static Entries entries(Config config) {
    return (Entries) Trees.find(config.root(), PORTS);
  }

  private static Config ports(int count) {
    String entries =
        String.join(
            ",",
            IntStream.range(0, count)
                .mapToObj(
                    port -> "{\"name\":\"e%d\",\"description\":\"port %d\"}".formatted(port, port))
                .toList());
    return new Config(Lab.tree("{\"lab:ports\":{\"port\":[" + entries + "]}}"), PathSet.EMPTY);
  }
}
