package io.lockstep.model.tree;

import io.lockstep.model.tree.EntryEncoder.Tag;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Entries;
import io.lockstep.model.tree.Node.Leaf;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;

/** Decodes what an {@link EntryEncoder} wrote. */
final class EntryDecoder {
  private static final List<Tag> TAGS = List.of(Tag.values());

  private final Key key;
  private final Iterator<Name> names;
  private final byte[] bytes;
  private final long writer;
  private int position;

  EntryDecoder(Key key, List<Name> names, byte[] bytes, long writer) {
    this.key = key;
    this.names = names.iterator();
    this.bytes = bytes;
    this.writer = writer;
  }

  Branch branch() {
    long own = signed();
    SortedTree<Name, Node> children = SortedTree.empty();
    for (int left = count(); left > 0; left--) {
      children = children.put(names.next(), node());
    }
    return new Branch(children, own);
  }

  private Node node() {
    Tag tag = tag();
    return switch (tag) {
      case BRANCH -> branch();
      case LIST -> entries(new Entries(SortedTree.empty(), null));
      case ORDERED_LIST -> entries(new Entries(SortedTree.empty(), KeyOrder.EMPTY));
      case OTHER_WRITER -> {
        long other = signed();
        yield new Leaf(value(tag()), other);
      }
      default -> new Leaf(value(tag), writer);
    };
  }

  private Entries entries(Entries empty) {
    Entries list = empty;
    for (int left = count(); left > 0; left--) {
      int keys = count();
      List<Name> keyNames = new ArrayList<>(keys);
      while (keyNames.size() < keys) {
        keyNames.add(names.next());
      }
      list = list.with(new Key(keyNames, values(keys)), branch());
    }
    return list;
  }

  private List<Value> values(int count) {
    List<Value> values = new ArrayList<>(count);
    while (values.size() < count) {
      values.add(value(tag()));
    }
    return values;
  }

  private Value value(Tag tag) {
    return switch (tag) {
      case KEY -> key.values().get(count());
      case TEXT -> new Value.Text(text());
      case FALSE, TRUE -> new Value.Bool(tag == Tag.TRUE);
      case SIGNED -> new Value.Signed(signed(), count());
      case UNSIGNED -> new Value.Unsigned(number(), count());
      case DECIMAL -> new Value.Decimal(signed(), count());
      case BINARY -> new Value.Binary(text());
      case EMPTY -> new Value.Empty();
      case IDENTITY -> {
        Name identity = names.next();
        yield new Value.Identity(identity.module(), identity.local());
      }
      case MANY -> new Value.Many(values(count()));
      case JSON -> new Value.Json(text());
      case BRANCH, LIST, ORDERED_LIST, OTHER_WRITER ->
          throw new IllegalStateException(tag + " is no value");
    };
  }

  private Tag tag() {
    return TAGS.get(count());
  }

  private String text() {
    char[] text = new char[count()];
    for (int i = 0; i < text.length; i++) {
      text[i] = (char) number();
    }
    return new String(text);
  }

  private int count() {
    return (int) number();
  }

  private long signed() {
    long number = number();
    return (number >>> 1) ^ -(number & 1);
  }

  private long number() {
    long number = 0;
    for (int shift = 0; ; shift += 7) {
      byte next = bytes[position++];
      number |= (next & 0x7FL) << shift;
      if (next >= 0) {
        return number;
      }
    }
  }
}
