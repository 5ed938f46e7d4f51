package io.lockstep.model.schema;

import com.google.protobuf.CodedInputStream;
import io.lockstep.api.v1.XPathMode;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Value;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads what {@link SchemaWriter} wrote, method for method. The caller checks for damage first. */
public final class SchemaReader {
  private interface Reader<T> {
    T read() throws IOException;
  }

  private final CodedInputStream in;
  private final List<String> strings = new ArrayList<>();
  private final List<Name> names = new ArrayList<>();
  private final List<Map<String, String>> prefixes = new ArrayList<>();
  private final List<Condition> conditions = new ArrayList<>();
  private final List<Choice> choices = new ArrayList<>();
  private final List<Choice.Case> cases = new ArrayList<>();
  private final List<Regex> patterns = new ArrayList<>();
  private final List<LeafType> types = new ArrayList<>();
  private final List<Constraints> constraints = new ArrayList<>();

  private SchemaReader(CodedInputStream in) {
    this.in = in;
  }

  public static Schema read(byte[] bytes) throws IOException {
    return new SchemaReader(CodedInputStream.newInstance(bytes)).schema();
  }

  private Schema schema() throws IOException {
    SchemaNode root = new SchemaNode(node());
    List<Schema.ModuleInfo> modules =
        list(() -> new Schema.ModuleInfo(string(), string(), string(), string(), string()));
    Map<Value.Identity, Set<Value.Identity>> ancestors = new HashMap<>();
    for (int left = number(); left > 0; left--) {
      ancestors.put(identity(), Set.copyOf(list(this::identity)));
    }
    return new Schema(root, modules, ancestors, list(this::string))
        .withXPath(XPathMode.valueOf(string()));
  }

  private SchemaNode.Spec node() throws IOException {
    return new SchemaNode.Spec(
        name(),
        in.readBool(),
        in.readBool(),
        list(this::name),
        optional(this::type),
        optional(this::value),
        shared(constraints, this::constraints),
        list(this::node));
  }

  private Constraints constraints() throws IOException {
    Constraints read =
        new Constraints(
            in.readBool(),
            in.readBool(),
            number(),
            number(),
            list(() -> list(() -> list(this::name))),
            list(this::condition),
            list(this::condition),
            optional(this::inCase),
            list(this::choice));
    return read.equals(Constraints.NONE) ? Constraints.NONE : read;
  }

  private Choice.Case inCase() throws IOException {
    return shared(cases, () -> new Choice.Case(choice(), string(), string()));
  }

  private Choice choice() throws IOException {
    return shared(
        choices,
        () ->
            new Choice(
                string(),
                string(),
                in.readBool(),
                string(),
                optional(this::inCase),
                list(this::condition)));
  }

  private Condition condition() throws IOException {
    return shared(
        conditions,
        () ->
            new Condition(
                string(),
                shared(prefixes, () -> Map.copyOf(map(this::string))),
                in.readBool(),
                string()));
  }

  private LeafType type() throws IOException {
    return shared(types, this::newType);
  }

  private LeafType newType() throws IOException {
    String kind = string();
    return switch (kind) {
      case "Whole" -> new LeafType.Whole(in.readBool(), number(), bounds());
      case "Decimal" -> new LeafType.Decimal(number(), bounds());
      case "Text" ->
          new LeafType.Text(
              optional(this::bounds),
              list(
                  () -> new LeafType.Match(shared(patterns, this::regex), in.readBool(), string())),
              optional(() -> CanonicalForm.valueOf(string())));
      case "Binary" -> new LeafType.Binary(optional(this::bounds));
      case "Enumeration" ->
          new LeafType.Enumeration(Collections.unmodifiableMap(map(this::number)));
      case "Bits" -> new LeafType.Bits(list(this::string));
      case "Identityref" ->
          new LeafType.Identityref(string(), Map.copyOf(map(() -> list(this::identity))));
      case "Reference" -> new LeafType.Reference(condition(), in.readBool(), type());
      case "InstanceIdentifier" -> new LeafType.InstanceIdentifier(in.readBool());
      case "Union" -> new LeafType.Union(list(this::type));
      case "Bool" -> new LeafType.Bool();
      case "Empty" -> new LeafType.Empty();
      case "Unknown" -> new LeafType.Unknown();
      default -> throw new IOException("no type is called " + kind);
    };
  }

  private Regex regex() throws IOException {
    try {
      return Regex.of(string(), in.readBool());
    } catch (TypeMismatch mismatch) {
      throw new IOException(mismatch.reason(), mismatch);
    }
  }

  private LeafType.Bounds bounds() throws IOException {
    return new LeafType.Bounds(
        list(() -> new LeafType.Bounds.Span(new BigDecimal(string()), new BigDecimal(string()))),
        string());
  }

  private Value value() throws IOException {
    String kind = string();
    return switch (kind) {
      case "Signed" -> new Value.Signed(in.readSInt64(), number());
      case "Unsigned" -> new Value.Unsigned(in.readSInt64(), number());
      case "Decimal" -> new Value.Decimal(in.readSInt64(), number());
      case "Identity" -> identity();
      case "Many" -> new Value.Many(list(this::value));
      case "Text" -> new Value.Text(string());
      case "Bool" -> new Value.Bool(Boolean.parseBoolean(string()));
      case "Binary" -> new Value.Binary(string());
      case "Empty" -> {
        string();
        yield new Value.Empty();
      }
      default -> throw new IOException("no default is a " + kind);
    };
  }

  private Value.Identity identity() throws IOException {
    return new Value.Identity(string(), string());
  }

  private Name name() throws IOException {
    return shared(names, () -> new Name(string(), string(), Name.Kind.valueOf(string())));
  }

  private String string() throws IOException {
    return shared(strings, () -> in.readString().intern());
  }

  private <T> T shared(List<T> known, Reader<T> reader) throws IOException {
    int place = number();
    if (place > 0) {
      return known.get(place - 1);
    }
    T item = reader.read();
    known.add(item);
    return item;
  }

  private <T> Map<String, T> map(Reader<T> reader) throws IOException {
    Map<String, T> map = new LinkedHashMap<>();
    for (int left = number(); left > 0; left--) {
      map.put(string(), reader.read());
    }
    return map;
  }

  private <T> List<T> list(Reader<T> reader) throws IOException {
    int size = number();
    if (size == 0) {
      return List.of();
    }
    List<T> items = new ArrayList<>();
    while (items.size() < size) {
      items.add(reader.read());
    }
    return List.copyOf(items);
  }

  private <T> @Nullable T optional(Reader<T> reader) throws IOException {
    return in.readBool() ? reader.read() : null;
  }

  private int number() throws IOException {
    return Math.toIntExact(in.readSInt64());
  }
}
