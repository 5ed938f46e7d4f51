package io.lockstep.model.tree;

import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Entries;
import io.lockstep.model.tree.Node.Leaf;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;

/**
 * Encodes a list entry for a {@link PackedEntry}; {@link EntryDecoder} is its inverse. The bytes
 * never leave the process, so their format may change freely. The names are listed separately, in
 * the order in which they occur.
 */
final class EntryEncoder {
  /** The first byte of a node or a value. */
  enum Tag {
    BRANCH,
    LIST,
    ORDERED_LIST,
    /** Precedes a leaf whose writer is not that of the entry's first leaf. */
    OTHER_WRITER,
    /** A value that equals one of the entry's key values. */
    KEY,
    TEXT,
    FALSE,
    TRUE,
    SIGNED,
    UNSIGNED,
    DECIMAL,
    BINARY,
    EMPTY,
    IDENTITY,
    MANY,
    JSON
  }

  private final Key key;
  private final List<Name> names = new ArrayList<>();
  private byte[] bytes = new byte[64];
  private int size;
  private boolean sawLeaf;
  private long writer;

  EntryEncoder(Key key, Branch entry) {
    this.key = key;
    branch(entry);
  }

  List<Name> names() {
    return List.copyOf(names);
  }

  byte[] bytes() {
    return Arrays.copyOf(bytes, size);
  }

  /** The writer of the first leaf, which the bytes leave out. */
  long writer() {
    return writer;
  }

  private void branch(Branch branch) {
    signed(branch.writer());
    number(branch.children().size());
    Iterator<Node> children = branch.children().values().iterator();
    for (Name name : branch.children().keys()) {
      names.add(name);
      node(children.next());
    }
  }

  private void node(Node node) {
    if (node instanceof Leaf leaf) {
      writer = sawLeaf ? writer : leaf.writer();
      sawLeaf = true;
      if (leaf.writer() != writer) {
        tag(Tag.OTHER_WRITER).signed(leaf.writer());
      }
      value(leaf.value());
    } else if (node instanceof Branch branch) {
      tag(Tag.BRANCH).branch(branch);
    } else if (node instanceof Entries list) {
      tag(list.order() == null ? Tag.LIST : Tag.ORDERED_LIST).number(list.byKey().size());
      for (Key inner : list.keys()) {
        number(inner.values().size());
        names.addAll(inner.names());
        inner.values().forEach(this::value);
        branch(list.byKey().require(inner));
      }
    }
  }

  private void value(Value value) {
    int inKey = key.values().indexOf(value);
    if (inKey >= 0) {
      tag(Tag.KEY).number(inKey);
    } else if (value instanceof Value.Text) {
      tag(Tag.TEXT).text(value.text());
    } else if (value instanceof Value.Bool flag) {
      tag(flag.value() ? Tag.TRUE : Tag.FALSE);
    } else if (value instanceof Value.Signed number) {
      tag(Tag.SIGNED).signed(number.value()).number(number.bits());
    } else if (value instanceof Value.Unsigned number) {
      tag(Tag.UNSIGNED).number(number.value()).number(number.bits());
    } else if (value instanceof Value.Decimal number) {
      tag(Tag.DECIMAL).signed(number.digits()).number(number.fractionDigits());
    } else if (value instanceof Value.Binary) {
      tag(Tag.BINARY).text(value.text());
    } else if (value instanceof Value.Empty) {
      tag(Tag.EMPTY);
    } else if (value instanceof Value.Identity identity) {
      // An identity is listed like a name, since a fleet repeats the same few.
      tag(Tag.IDENTITY).names.add(new Name(identity.module(), identity.name(), Name.Kind.LEAF));
    } else if (value instanceof Value.Many many) {
      tag(Tag.MANY).number(many.values().size());
      many.values().forEach(this::value);
    } else if (value instanceof Value.Json) {
      tag(Tag.JSON).text(value.text());
    } else {
      throw new IllegalArgumentException("a tree cannot hold " + value);
    }
  }

  @SuppressWarnings("EnumOrdinal") // The bytes never leave the process.
  private EntryEncoder tag(Tag tag) {
    return number(tag.ordinal());
  }

  private void text(String text) {
    number(text.length());
    for (int i = 0; i < text.length(); i++) {
      number(text.charAt(i));
    }
  }

  private EntryEncoder signed(long number) {
    return number((number << 1) ^ (number >> 63));
  }

  /** Seven bits in each byte, lowest first. The top bit says that more follow. */
  private EntryEncoder number(long number) {
    if (size + 10 > bytes.length) {
      bytes = Arrays.copyOf(bytes, 2 * bytes.length);
    }
    long rest = number;
    for (; (rest & ~0x7FL) != 0; rest >>>= 7) {
      bytes[size++] = (byte) (rest | 0x80);
    }
    bytes[size++] = (byte) rest;
    return this;
  }
}
