package io.lockstep.model.tree;

import static org.assertj.core.api.Assertions.assertThat;

import io.lockstep.model.RandomEdits;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SortedTreeTest {
  private final Random random = new Random(RandomEdits.SEED);

  @Test
  void behavesAsATreeMapAndTellsWhatChanged() {
    System.out.println("seed " + RandomEdits.SEED);
    SortedTree<Integer, String> tree = SortedTree.empty();
    TreeMap<Integer, String> map = new TreeMap<>();
    for (int round = 0; round < 1000; round++) {
      SortedTree<Integer, String> older = tree;
      TreeMap<Integer, String> olderMap = new TreeMap<>(map);
      for (int i = random.nextInt(20); i > 0; i--) {
        int key = random.nextInt(200);
        // Growing and shrinking take turns.
        if (random.nextInt(10) < (round / 100 % 2 == 0 ? 8 : 1)) {
          String value = List.of("a", "b").get(random.nextInt(2));
          tree = tree.put(key, value);
          map.put(key, value);
        } else {
          tree = tree.remove(key);
          map.remove(key);
        }
      }
      assertSame(tree, map);
      assertSame(older, olderMap);
      List<String> changes = new ArrayList<>();
      older.changesTo(tree, (key, was, is) -> changes.add(key + " " + was + " " + is));
      assertThat(changes)
          .isEqualTo(
              IntStream.range(0, 200)
                  .filter(key -> !Objects.equals(olderMap.get(key), map.get(key)))
                  .mapToObj(key -> key + " " + olderMap.get(key) + " " + map.get(key))
                  .toList());
    }
  }

  @Test
  void staysBalancedAndSkipsWhatTwoVersionsShare() {
    AtomicInteger comparisons = new AtomicInteger();
    record Counted(int number, AtomicInteger comparisons) implements Comparable<Counted> {
      @Override
      public int compareTo(Counted other) {
        comparisons.incrementAndGet();
        return Integer.compare(number, other.number);
      }
    }
    SortedTree<Counted, String> tree = SortedTree.empty();
    for (int i = 0; i < 1 << 15; i++) {
      tree = tree.put(new Counted(i, comparisons), "old");
    }
    comparisons.set(0);
    List<Integer> changed = new ArrayList<>();
    tree.changesTo(
        tree.put(new Counted(32000, comparisons), "new"),
        (key, was, is) -> changed.add(key.number()));

    assertThat(changed).containsExactly(32000);
    assertThat(comparisons).hasValueLessThan(100);
  }

  private void assertSame(SortedTree<Integer, String> tree, SortedMap<Integer, String> map) {
    assertThat(List.copyOf(tree.keys())).isEqualTo(List.copyOf(map.keySet()));
    assertThat(List.copyOf(tree.values())).isEqualTo(List.copyOf(map.values()));
    int key = random.nextInt(200);
    assertThat(tree.get(key)).isEqualTo(map.get(key));
    assertThat(tree.rank(key)).isEqualTo(map.headMap(key).size());
    if (map.containsKey(key)) {
      assertThat(tree.keys().get(tree.rank(key))).isEqualTo(key);
    }
  }
}
