package io.lockstep.model.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.google.protobuf.ByteString;
import io.lockstep.model.tree.Key;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Entries;
import io.lockstep.model.tree.Node.Leaf;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Value;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;

/**
 * Writes the node at a path as compact JSON: a leaf as its bare value, a list as an array, and any
 * other node as an object. An entry's keys come first, for streaming parsers.
 */
public final class JsonWriter {
  private static final JsonFactory FACTORY = new JsonFactory();
  private static final String NO_MODULE = "";

  /** Which members carry their module's name. */
  public enum Names {
    /** As in RFC 7951: top-level members, and members from another module than their parent. */
    IETF,
    /** Only members that have a sibling with the same local name. */
    PLAIN
  }

  private final JsonGenerator out;
  private final Names names;

  private JsonWriter(JsonGenerator out, Names names) {
    this.out = out;
    this.names = names;
  }

  public static String ietf(Path at, Node node) {
    return bytes(at, node, Names.IETF).toStringUtf8();
  }

  public static String plain(Path at, Node node) {
    return bytes(at, node, Names.PLAIN).toStringUtf8();
  }

  /** Returns the JSON in UTF-8. */
  public static ByteString bytes(Path at, Node node, Names names) {
    ByteString.Output bytes = ByteString.newOutput();
    try (JsonGenerator out = FACTORY.createGenerator(bytes)) {
      new JsonWriter(out, names).node(node, at.isRoot() ? Key.NONE : at.last().key(), NO_MODULE);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteString();
  }

  /**
   * Writes the node as the only member of an object, under its name. An entry becomes a list of
   * one.
   */
  public static ByteString wrapped(Path at, Node node, Names names) {
    if (at.isRoot()) {
      return bytes(at, node, names);
    }
    Name name = at.last().name();
    Node member =
        at.last().isEntry() ? Entries.empty(name).with(at.last().key(), (Branch) node) : node;
    // Not Branch.with, which would drop an empty container.
    return bytes(Path.ROOT, new Branch(Branch.EMPTY.children().put(name, member), 0), names);
  }

  private void node(Node node, Key key, String module) throws IOException {
    if (node instanceof Leaf leaf) {
      value(leaf.value());
    } else if (node instanceof Entries list) {
      out.writeStartArray();
      for (Key entry : list.keys()) {
        node(list.byKey().require(entry), entry, module);
      }
      out.writeEndArray();
    } else {
      members((Branch) node, key, module);
    }
  }

  private void members(Branch branch, Key key, String module) throws IOException {
    out.writeStartObject();
    for (Name name : key.names()) {
      member(branch, name, module);
    }
    for (Name name : branch.children().keys()) {
      if (!key.names().contains(name)) {
        member(branch, name, module);
      }
    }
    out.writeEndObject();
  }

  private void member(Branch parent, Name name, String module) throws IOException {
    Node child = parent.child(name);
    if (child != null) {
      boolean bare = names == Names.PLAIN && !hasSiblingWithSameName(parent, name);
      out.writeFieldName(
          bare ? name.local() : name.below(names == Names.IETF ? module : NO_MODULE));
      node(child, Key.NONE, name.module());
    }
  }

  /** Names sort by their local part first, so siblings with the same local name are adjacent. */
  private static boolean hasSiblingWithSameName(Branch parent, Name name) {
    List<Name> all = parent.children().keys();
    int at = parent.children().rank(name);
    return (at > 0 && all.get(at - 1).local().equals(name.local()))
        || (at + 1 < all.size() && all.get(at + 1).local().equals(name.local()));
  }

  /** Numbers of 64 bits are quoted in plain JSON too, since many readers would round them. */
  private void value(Value value) throws IOException {
    if (value instanceof Value.Bool bool) {
      out.writeBoolean(bool.value());
    } else if (value instanceof Value.Signed number && number.bits() < Long.SIZE) {
      out.writeNumber(number.value());
    } else if (value instanceof Value.Unsigned number && number.bits() < Long.SIZE) {
      out.writeNumber(number.value());
    } else if (value instanceof Value.Empty) {
      out.writeRawValue("[null]");
    } else if (value instanceof Value.Json json) {
      out.writeRawValue(json.text());
    } else if (value instanceof Value.Many many) {
      out.writeStartArray();
      for (Value element : many.values()) {
        value(element);
      }
      out.writeEndArray();
    } else {
      out.writeString(value.text());
    }
  }
}
