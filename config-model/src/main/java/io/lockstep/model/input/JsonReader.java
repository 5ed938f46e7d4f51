package io.lockstep.model.input;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.lockstep.model.BadInput.Kind;
import io.lockstep.model.Budget;
import io.lockstep.model.input.ValueErrors.Place;
import io.lockstep.model.schema.ErrorText;
import io.lockstep.model.schema.Mode;
import io.lockstep.model.schema.Scalar;
import io.lockstep.model.schema.Scalar.Form;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.schema.SrLinux;
import io.lockstep.model.schema.TypeMismatch;
import io.lockstep.model.schema.ValueParser;
import io.lockstep.model.tree.Key;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Entries;
import io.lockstep.model.tree.Node.Leaf;
import io.lockstep.model.tree.Value;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Parses one JSON value into a node. It keeps what fits the model, and records errors for the rest.
 * Each method starts on a value's first token and ends on its last.
 */
final class JsonReader {
  private final JsonParser in;
  private final Mode mode;
  private final ValueParser values;
  private final Budget nodes;
  private final ValueErrors problems;
  private final List<Place> emptied;
  private final boolean withLines;

  /** The scalars of the leaf or leaf-list that is being read, and how many members it has. */
  private final List<Scalar> scalars = new ArrayList<>(1);

  private int memberCount;

  /** Whether state is parsed like configuration. */
  boolean keepsState;

  JsonReader(
      JsonParser in,
      Mode mode,
      ValueParser values,
      Budget nodes,
      ValueErrors problems,
      List<Place> emptied,
      boolean withLines) {
    this.in = in;
    this.mode = mode;
    this.values = values;
    this.nodes = nodes;
    this.problems = problems;
    this.emptied = emptied;
    this.withLines = withLines;
  }

  /** Parses the whole value at a path. If the path ends in a list entry, the place has its key. */
  @Nullable Node top(Place place) throws IOException {
    SchemaNode schema = place.schema;
    boolean isEntry = !place.key.isEmpty();
    if (schema.name().kind() == Name.Kind.ANYDATA || !in.hasToken(JsonToken.START_OBJECT)) {
      return isEntry ? onlyEntry(place) : node(place);
    }
    boolean wrapped = in.nextToken() == JsonToken.FIELD_NAME && wraps(schema, in.currentName());
    if (wrapped) {
      in.nextToken();
      Node inner = isEntry ? onlyEntry(place) : node(place);
      skipMembers(place, "nothing may stand beside the wrapped value");
      return inner;
    }
    if (isEntry) {
      return withKey(place, members(place));
    }
    if (!schema.name().holdsValue() && !schema.name().isList()) {
      return members(place);
    }
    if (mode == Mode.TOLERANT && schema.name().isList()) {
      return listInObject(place);
    }
    if (mode == Mode.TOLERANT
        && in.hasToken(JsonToken.END_OBJECT)
        && ScalarSpellings.mayBeEmpty(schema)) {
      problems.understood = true;
      return new Leaf(new Value.Empty(), 0);
    }
    problem(
        place,
        "expected "
            + (schema.name().kind() == Name.Kind.LEAF ? "a value" : "an array")
            + ", not an object");
    for (; in.hasToken(JsonToken.FIELD_NAME); in.nextToken()) {
      in.nextToken();
      in.skipChildren();
    }
    return null;
  }

  private boolean wraps(SchemaNode schema, String member) {
    if (schema.parent() == null) {
      return mode == Mode.TOLERANT
          && ValueReader.ROOT_WRAPPERS.contains(member)
          && ChildLookup.named(schema, member).isEmpty();
    }
    return mode != Mode.STRICT
        && (member.equals(schema.name().local()) || member.equals(schema.name().toString()))
        && ChildLookup.named(schema, member).isEmpty();
  }

  private void skipMembers(Place place, String why) throws IOException {
    while (in.nextToken() == JsonToken.FIELD_NAME) {
      in.nextToken();
      skip(place, why);
    }
  }

  private @Nullable Node node(Place place) throws IOException {
    nodes.spend(1);
    Name name = place.schema.name();
    problems.understood |= name.holdsValue() || name.kind() == Name.Kind.PRESENCE;
    if (mode == Mode.TOLERANT && saysAbsent(place.schema)) {
      return null;
    }
    if (name.kind() == Name.Kind.LEAF || name.isLeafList()) {
      return leafOrLeafList(place);
    } else if (name.isList()) {
      return list(place);
    }
    boolean free = name.kind() == Name.Kind.ANYDATA;
    boolean fits = !place.schema.constraints().objectOnly() || in.hasToken(JsonToken.START_OBJECT);
    return free && fits ? new Leaf(VerbatimJson.copy(in).json(), 0) : object(place);
  }

  /**
   * Whether a device's value only says that the node is not set. Null does not count for a presence
   * container or the type empty, where some devices use it to mean that the node is set.
   */
  private boolean saysAbsent(SchemaNode node) throws IOException {
    Name.Kind kind = node.name().kind();
    return switch (in.currentToken()) {
      case VALUE_NULL ->
          kind != Name.Kind.PRESENCE
              && kind != Name.Kind.ANYDATA
              && !ScalarSpellings.mayBeEmpty(node);
      case VALUE_STRING ->
          (kind == Name.Kind.CONTAINER || node.name().isList()) && in.getTextLength() == 0;
      case VALUE_FALSE -> ScalarSpellings.isUnsetWhenFalse(node);
      default -> false;
    };
  }

  /**
   * A device's leaf-list is kept whole or not at all, since a part would be mistaken for the whole.
   */
  private @Nullable Node leafOrLeafList(Place place) throws IOException {
    boolean many = place.schema.name().isLeafList();
    boolean array = many && in.hasToken(JsonToken.START_ARRAY);
    int before = problems.count();
    scalars.clear();
    memberCount = 0;
    Node node = many ? leafList(place) : leaf(place);
    if (mode != Mode.TOLERANT || problems.count() == before) {
      return node;
    }
    if (scalars.size() == memberCount && !place.schema.isKey()) {
      place.content = VerbatimJson.of(scalars, array).toWriteBack();
    }
    return null;
  }

  private @Nullable Branch object(Place place) throws IOException {
    if (in.hasToken(JsonToken.START_OBJECT)) {
      in.nextToken();
      return members(place);
    }
    if (mode == Mode.UNTYPED
        && in.hasToken(JsonToken.VALUE_NULL)
        && !place.schema.name().holdsValue()) {
      return Branch.EMPTY;
    }
    if (mode == Mode.TOLERANT
        && in.hasToken(JsonToken.START_ARRAY)
        && !place.schema.name().isList()
        && !place.schema.name().holdsValue()) {
      return containerInArray(place);
    }
    skip(place, "expected an object, not " + describe());
    return null;
  }

  /** Devices that convert from XML write a container as [{...}], and an empty one as [null]. */
  private @Nullable Branch containerInArray(Place place) throws IOException {
    if (in.nextToken() == JsonToken.END_ARRAY) {
      if (place.schema.name().kind() == Name.Kind.PRESENCE) {
        problem(place, "an empty array does not say whether it exists");
      }
      return null;
    }
    Branch only = in.hasToken(JsonToken.VALUE_NULL) ? Branch.EMPTY : object(place);
    while (in.nextToken() != JsonToken.END_ARRAY) {
      skip(place, "expected one object, not several");
    }
    return only;
  }

  /** Starts on the first member's name. */
  private Branch members(Place place) throws IOException {
    Branch branch = Branch.EMPTY;
    for (; in.hasToken(JsonToken.FIELD_NAME); in.nextToken()) {
      SchemaNode child = child(place, in.currentName());
      if (child == null) {
        in.skipChildren();
      } else if (branch.child(child.name()) != null) {
        skip(new Place(place, child), "given twice");
      } else {
        branch = branch.with(child.name(), node(new Place(place, child)));
      }
    }
    return branch;
  }

  /** Advances from a member's name to its value. Returns null if the value must be skipped. */
  private @Nullable SchemaNode child(Place place, String member) throws IOException {
    SchemaNode parent = place.schema;
    // RFC 7951 omits a member's module if it is the same as the parent's.
    SchemaNode own = parent.child(parent.name().module(), member);
    List<SchemaNode> found = own != null ? List.of(own) : ChildLookup.named(parent, member);
    SchemaNode child = found.size() == 1 ? checked(place, member, found.get(0), own != null) : null;
    boolean remark = found.isEmpty() && SrLinux.isRemark(parent, member);
    if (found.size() != 1 && mode != Mode.TOLERANT && !remark) {
      Kind kind = found.isEmpty() ? Kind.UNKNOWN_PATH : Kind.INVALID;
      problems.add(place, line(), kind, () -> ChildLookup.whyNoMatch(parent, member));
    }
    in.nextToken();
    if (found.size() != 1 && mode == Mode.TOLERANT && !member.startsWith("@")) {
      found.forEach(
          meant -> problem(new Place(place, meant), ChildLookup.whyNoMatch(parent, member)));
      if (found.isEmpty()) {
        nodes.spend(1);
        problems.addUnmodeled(place, member, VerbatimJson.copy(in).toWriteBack());
      }
    }
    return child;
  }

  private @Nullable SchemaNode checked(
      Place place, String member, SchemaNode child, boolean ofParentsModule) {
    problems.understood |= !child.isConfig() || member.indexOf(':') >= 0;
    if (!child.isConfig() && !keepsState) {
      if (mode != Mode.TOLERANT) {
        problem(new Place(place, child), "this is state (config false), which cannot be changed");
      }
      return null;
    }
    if (mode == Mode.STRICT && !ofParentsModule && member.indexOf(':') < 0) {
      problem(place, ErrorText.quote(member) + " needs its module: write " + child.name());
    }
    return child;
  }

  private @Nullable Node list(Place place) throws IOException {
    if (mode == Mode.TOLERANT && in.hasToken(JsonToken.START_OBJECT)) {
      in.nextToken();
      return listInObject(place);
    }
    if (!in.hasToken(JsonToken.START_ARRAY)) {
      skip(place, "expected an array of entries, not " + describe());
      return null;
    }
    Entries list = Entries.empty(place.schema.name());
    while (in.nextToken() != JsonToken.END_ARRAY) {
      Place each = place.entry();
      list = withEntry(list, each, object(each));
    }
    return list;
  }

  /**
   * Parses a list that a device wrote as an object: either its only entry, or its entries by key,
   * as in ygot's plain JSON. Starts on the first member's name.
   */
  private Entries listInObject(Place place) throws IOException {
    Entries list = Entries.empty(place.schema.name());
    if (in.hasToken(JsonToken.FIELD_NAME)
        && !ChildLookup.named(place.schema, in.currentName()).isEmpty()) {
      Place only = place.entry();
      return withEntry(list, only, members(only));
    }
    for (; in.hasToken(JsonToken.FIELD_NAME); in.nextToken()) {
      in.nextToken();
      Place each = place.entry();
      list = withEntry(list, each, object(each));
    }
    return list;
  }

  private Entries withEntry(Entries list, Place place, @Nullable Branch members) {
    nodes.spend(1);
    Branch entry = withKey(place, members);
    if (entry != null && list.entry(place.key) != null) {
      problem(place, "this entry is given twice");
      return list;
    }
    return entry == null ? list : list.with(place.key, entry);
  }

  /** Parses an entry whose key is in the path. It may be an object, or an array of one object. */
  private @Nullable Branch onlyEntry(Place place) throws IOException {
    if (!in.hasToken(JsonToken.START_ARRAY) || mode == Mode.STRICT) {
      return withKey(place, object(place));
    }
    if (in.nextToken() == JsonToken.END_ARRAY) {
      if (mode != Mode.TOLERANT) {
        problem(place, "expected this entry, not an empty array");
      }
      return null;
    }
    Branch entry = withKey(place, object(place));
    while (in.nextToken() != JsonToken.END_ARRAY) {
      skip(place, "expected this entry alone");
    }
    return entry;
  }

  /**
   * Reconciles an entry's key leaves with the key of its place. Either may supply the missing key.
   */
  private @Nullable Branch withKey(Place place, @Nullable Branch entry) {
    if (entry == null) {
      return null;
    }
    List<Name> names = place.schema.keys();
    List<Value> key = new ArrayList<>(names.size());
    for (int i = 0; i < names.size(); i++) {
      Value given = entry.child(names.get(i)) instanceof Leaf leaf ? leaf.value() : null;
      Value value = place.key.isEmpty() ? given : place.key.values().get(i);
      String local = names.get(i).local();
      if (value == null) {
        if (!place.hasBadKey) {
          problem(place, "an entry has no key " + local);
        }
        return null;
      } else if (given == null) {
        entry = entry.with(names.get(i), new Leaf(value, 0));
      } else if (given.compareTo(value) != 0) {
        problem(
            place,
            "the key "
                + local
                + " is "
                + ErrorText.quote(given.text())
                + " in the value, which contradicts the path");
        return null;
      } else if (given.text().equals("*")) {
        problem(place, "the key " + local + " cannot be *, which every path takes for a wildcard");
        return null;
      }
      key.add(value);
    }
    place.key = new Key(names, key);
    return entry;
  }

  private @Nullable Node leaf(Place place) throws IOException {
    Value value = value(place);
    return value == null ? null : new Leaf(value, 0);
  }

  private @Nullable Node leafList(Place place) throws IOException {
    List<Value> members = new ArrayList<>();
    if (in.hasToken(JsonToken.START_ARRAY)) {
      while (in.nextToken() != JsonToken.END_ARRAY) {
        nodes.spend(1);
        Optional.ofNullable(value(place)).ifPresent(members::add);
      }
    } else if (mode == Mode.STRICT) {
      skip(place, "expected an array, not " + describe());
    } else {
      Optional.ofNullable(value(place)).ifPresent(members::add);
    }
    if (members.isEmpty() && place.parent != null) {
      emptied.add(place);
    }
    return many(mode, place.schema, members, why -> problem(place, why));
  }

  /** A whole leaf-list, or null if it has no members. */
  static @Nullable Node many(
      Mode mode, SchemaNode schema, List<Value> members, Consumer<String> problem) {
    Set<Value> sorted = new TreeSet<>();
    List<Value> ordered = new ArrayList<>(members.size());
    for (Value member : members) {
      if (sorted.add(member)) {
        ordered.add(member);
      } else if (mode != Mode.TOLERANT) {
        problem.accept(ErrorText.show(schema, member.text()) + " is given twice");
      }
    }
    boolean byUser = schema.name().kind() == Name.Kind.ORDERED_LEAF_LIST;
    return members.isEmpty()
        ? null
        : new Leaf(new Value.Many(byUser ? ordered : List.copyOf(sorted)), 0);
  }

  private @Nullable Value value(Place place) throws IOException {
    String kind = describe();
    try {
      Scalar scalar = scalar(place.schema);
      memberCount++;
      if (scalar != null) {
        if (mode == Mode.TOLERANT) {
          scalars.add(scalar);
          return ScalarSpellings.fromDevice(values, place.schema, scalar);
        }
        return mode == Mode.LENIENT
            ? ScalarSpellings.fromClient(values, place.schema, scalar)
            : values.parse(place.schema, scalar);
      }
      problem(
          place, "expected a value of the type " + place.schema.type().name() + ", not " + kind);
    } catch (TypeMismatch mismatch) {
      problems.add(place, line(), Kind.INVALID, mismatch::reason);
    }
    if (place.parent != null && place.schema.isKey()) {
      place.parent.hasBadKey = true;
    }
    return null;
  }

  private @Nullable Scalar scalar(SchemaNode leaf) throws IOException {
    JsonToken token = in.currentToken();
    if (token == JsonToken.START_OBJECT
        && mode == Mode.TOLERANT
        && ScalarSpellings.mayBeEmpty(leaf)) {
      boolean empty = true;
      for (; in.nextToken() != JsonToken.END_OBJECT; empty = false) {
        in.skipChildren();
      }
      return empty ? new Scalar(Form.EMPTY, "") : null;
    }
    if (token == JsonToken.START_ARRAY) {
      int members = 0;
      boolean allNull = true;
      for (; in.nextToken() != JsonToken.END_ARRAY; members++) {
        allNull &= in.hasToken(JsonToken.VALUE_NULL);
        in.skipChildren();
      }
      return members == 1 && allNull ? new Scalar(Form.EMPTY, "") : null;
    } else if (token == JsonToken.VALUE_NULL) {
      return mode == Mode.UNTYPED ? new Scalar(Form.EMPTY, "") : null;
    } else if (!token.isScalarValue()) {
      in.skipChildren();
      return null;
    } else if (mode == Mode.UNTYPED) {
      return Scalar.untyped(in.getText());
    }
    Form form = token.isNumeric() ? Form.NUMBER : token.isBoolean() ? Form.BOOLEAN : Form.STRING;
    return new Scalar(form, in.getText());
  }

  private String describe() {
    return switch (in.currentToken()) {
      case START_OBJECT -> "an object";
      case START_ARRAY -> "an array";
      case VALUE_NULL -> "null";
      default -> "a single value";
    };
  }

  private void skip(Place place, String why) throws IOException {
    problem(place, why);
    in.skipChildren();
  }

  private void problem(Place place, String why) {
    problems.add(place, line(), Kind.INVALID, () -> why);
  }

  private int line() {
    return withLines ? in.currentTokenLocation().getLineNr() : 0;
  }
}
