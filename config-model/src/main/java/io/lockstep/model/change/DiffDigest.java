package io.lockstep.model.change;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import com.google.protobuf.ByteString;
import io.lockstep.model.tree.Key;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Entries;
import io.lockstep.model.tree.Node.Leaf;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Value;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A SHA-256 of the differences between trees, and of any text. It ignores who wrote the values, and
 * all that the trees have in common. Not thread-safe.
 */
public final class DiffDigest implements Diff.Visitor {
  private static final int BYTES = 16;

  private final Hasher hasher = Hashing.sha256().newHasher();

  public DiffDigest add(Branch before, Branch after) {
    Diff.walk(before, after, this);
    return add("");
  }

  public DiffDigest add(String text) {
    hasher.putInt(text.length()).putBytes(text.getBytes(UTF_8));
    return this;
  }

  public ByteString finish() {
    return ByteString.copyFrom(hasher.hash().asBytes(), 0, BYTES);
  }

  @Override
  public void differs(Path path, @Nullable Node before, @Nullable Node after) {
    boolean onlyWriter =
        (before instanceof Branch && after instanceof Branch)
            || (before instanceof Leaf a && after instanceof Leaf b && a.value().equals(b.value()));
    if (!onlyWriter) {
      add(path.toString());
      node(before);
      node(after);
    }
  }

  @Override
  public void reordered(Path list, Entries before, Entries after, int from) {
    add(list.toString()).add(before.keys().toString()).add(after.keys().toString());
    for (Key key : after.keys().subList(from, after.keys().size())) {
      Diff.walk(list.entry(key), before.entry(key), after.entry(key), this);
    }
  }

  private void node(@Nullable Node node) {
    if (node instanceof Leaf leaf) {
      List<Value> values =
          leaf.value() instanceof Value.Many many ? many.values() : List.of(leaf.value());
      hasher.putInt(values.size());
      values.forEach(value -> add(value.text()));
    } else if (node instanceof Branch branch) {
      hasher.putInt(branch.children().size());
      Iterator<Node> children = branch.children().values().iterator();
      for (Name name : branch.children().keys()) {
        add(name.toString()).node(children.next());
      }
    } else if (node instanceof Entries list) {
      hasher.putInt(list.keys().size());
      list.keys().forEach(key -> node(list.entry(key)));
    } else {
      hasher.putInt(-1);
    }
  }
}
