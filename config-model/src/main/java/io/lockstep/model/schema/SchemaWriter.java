package io.lockstep.model.schema;

import com.google.protobuf.CodedOutputStream;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Value;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Collection;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Writes a schema as bytes, which only the {@link SchemaReader} of the same build reads. Equal
 * schemas give equal bytes. What many nodes share is written once, and then named by a number.
 */
public final class SchemaWriter {
  private interface Writer<T> {
    void write(T item) throws IOException;
  }

  private final CodedOutputStream out;
  private final Map<String, Integer> strings = new HashMap<>();
  private final Map<Name, Integer> names = new HashMap<>();
  private final IdentityHashMap<Map<String, String>, Integer> prefixes = new IdentityHashMap<>();
  private final IdentityHashMap<Condition, Integer> conditions = new IdentityHashMap<>();
  private final IdentityHashMap<Choice, Integer> choices = new IdentityHashMap<>();
  private final IdentityHashMap<Choice.Case, Integer> cases = new IdentityHashMap<>();
  private final IdentityHashMap<Regex, Integer> patterns = new IdentityHashMap<>();
  private final IdentityHashMap<LeafType, Integer> types = new IdentityHashMap<>();
  private final IdentityHashMap<Constraints, Integer> constraints = new IdentityHashMap<>();

  private SchemaWriter(CodedOutputStream out) {
    this.out = out;
  }

  public static byte[] write(Schema schema) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try {
      CodedOutputStream out = CodedOutputStream.newInstance(bytes);
      new SchemaWriter(out).schema(schema);
      out.flush();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  private void schema(Schema schema) throws IOException {
    node(schema.root());
    list(
        schema.modules(),
        module -> {
          string(module.name());
          string(module.namespace());
          string(module.organization());
          string(module.revision());
          string(module.version());
        });
    list(
        new TreeMap<>(schema.ancestors()).entrySet(),
        entry -> {
          identity(entry.getKey());
          list(new TreeSet<>(entry.getValue()), this::identity);
        });
    list(schema.warnings(), this::string);
    string(schema.xpath().name());
  }

  private void node(SchemaNode node) throws IOException {
    name(node.name());
    flag(node.isConfig());
    flag(node.secret());
    list(node.keys(), this::name);
    optional(node.hasType() ? node.type() : null, this::type);
    optional(node.defaultAsWritten(), this::value);
    shared(constraints, node.constraints(), this::constraints);
    list(node.children(), this::node);
  }

  private void constraints(Constraints all) throws IOException {
    flag(all.mandatory());
    flag(all.objectOnly());
    number(all.minElements());
    number(all.maxElements());
    list(all.uniques(), unique -> list(unique, way -> list(way, this::name)));
    list(all.musts(), this::condition);
    list(all.whens(), this::condition);
    optional(all.inCase(), this::inCase);
    list(all.choices(), this::choice);
  }

  private void inCase(Choice.Case inCase) throws IOException {
    shared(
        cases,
        inCase,
        unused -> {
          choice(inCase.choice());
          string(inCase.module());
          string(inCase.name());
        });
  }

  private void choice(Choice choice) throws IOException {
    shared(
        choices,
        choice,
        unused -> {
          string(choice.module());
          string(choice.name());
          flag(choice.mandatory());
          string(choice.defaultCase());
          optional(choice.within(), this::inCase);
          list(choice.whens(), this::condition);
        });
  }

  private void condition(Condition condition) throws IOException {
    shared(
        conditions,
        condition,
        unused -> {
          string(condition.text());
          shared(prefixes, condition.prefixes(), map -> map(new TreeMap<>(map), this::string));
          flag(condition.onParent());
          string(condition.message());
        });
  }

  private void type(LeafType type) throws IOException {
    shared(types, type, this::newType);
  }

  private void newType(LeafType type) throws IOException {
    string(type.getClass().getSimpleName());
    if (type instanceof LeafType.Whole whole) {
      flag(whole.signed());
      number(whole.bits());
      bounds(whole.range());
    } else if (type instanceof LeafType.Decimal decimal) {
      number(decimal.fractionDigits());
      bounds(decimal.range());
    } else if (type instanceof LeafType.Text text) {
      optional(text.length(), this::bounds);
      list(text.patterns(), this::match);
      optional(text.form(), form -> string(form.name()));
    } else if (type instanceof LeafType.Binary binary) {
      optional(binary.length(), this::bounds);
    } else if (type instanceof LeafType.Enumeration enumeration) {
      map(enumeration.values(), value -> number(value));
    } else if (type instanceof LeafType.Bits bits) {
      list(bits.names(), this::string);
    } else if (type instanceof LeafType.Identityref identityref) {
      string(identityref.bases());
      map(new TreeMap<>(identityref.spellings()), meant -> list(meant, this::identity));
    } else if (type instanceof LeafType.Reference reference) {
      condition(reference.path());
      flag(reference.requireInstance());
      type(reference.target());
    } else if (type instanceof LeafType.InstanceIdentifier pointer) {
      flag(pointer.requireInstance());
    } else if (type instanceof LeafType.Union union) {
      list(union.members(), this::type);
    }
  }

  private void match(LeafType.Match match) throws IOException {
    shared(
        patterns,
        match.regex(),
        regex -> {
          string(regex.toString());
          flag(regex.isPosix());
        });
    flag(match.inverted());
    string(match.message());
  }

  private void bounds(LeafType.Bounds bounds) throws IOException {
    list(
        bounds.spans(),
        span -> {
          string(span.low().toString());
          string(span.high().toString());
        });
    string(bounds.message());
  }

  private void value(Value value) throws IOException {
    string(value.getClass().getSimpleName());
    if (value instanceof Value.Signed signed) {
      number(signed.value());
      number(signed.bits());
    } else if (value instanceof Value.Unsigned unsigned) {
      number(unsigned.value());
      number(unsigned.bits());
    } else if (value instanceof Value.Decimal decimal) {
      number(decimal.digits());
      number(decimal.fractionDigits());
    } else if (value instanceof Value.Identity identity) {
      identity(identity);
    } else if (value instanceof Value.Many many) {
      list(many.values(), this::value);
    } else {
      string(value.text());
    }
  }

  private void identity(Value.Identity identity) throws IOException {
    string(identity.module());
    string(identity.name());
  }

  private void name(Name name) throws IOException {
    shared(
        names,
        name,
        unused -> {
          string(name.module());
          string(name.local());
          string(name.kind().name());
        });
  }

  private void string(String text) throws IOException {
    shared(strings, text, out::writeStringNoTag);
  }

  /** Writes zero and the item the first time, and the item's number after that. */
  private <T> void shared(Map<T, Integer> known, T item, Writer<T> writer) throws IOException {
    Integer place = known.get(item);
    number(place == null ? 0 : place);
    if (place == null) {
      writer.write(item);
      known.put(item, known.size() + 1);
    }
  }

  private <T> void map(Map<String, T> map, Writer<T> writer) throws IOException {
    list(
        map.entrySet(),
        entry -> {
          string(entry.getKey());
          writer.write(entry.getValue());
        });
  }

  private <T> void list(Collection<T> items, Writer<T> writer) throws IOException {
    number(items.size());
    for (T item : items) {
      writer.write(item);
    }
  }

  private <T> void optional(@Nullable T item, Writer<T> writer) throws IOException {
    flag(item != null);
    if (item != null) {
      writer.write(item);
    }
  }

  private void flag(boolean flag) throws IOException {
    out.writeBoolNoTag(flag);
  }

  private void number(long number) throws IOException {
    out.writeSInt64NoTag(number);
  }
}
