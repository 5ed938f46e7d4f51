package io.lockstep.model.input;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.google.protobuf.ByteString;
import io.lockstep.api.gnmi.Decimal64;
import io.lockstep.api.gnmi.TypedValue;
import io.lockstep.model.BadInput;
import io.lockstep.model.BadInput.Kind;
import io.lockstep.model.Budget;
import io.lockstep.model.Limits;
import io.lockstep.model.change.Reading.Cause;
import io.lockstep.model.change.Reading.Gap;
import io.lockstep.model.input.ValueErrors.Place;
import io.lockstep.model.schema.ErrorText;
import io.lockstep.model.schema.Mode;
import io.lockstep.model.schema.Scalar;
import io.lockstep.model.schema.Scalar.Form;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.schema.SchemaNode;
import io.lockstep.model.schema.TypeMismatch;
import io.lockstep.model.schema.ValueParser;
import io.lockstep.model.tree.Key;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Leaf;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Value;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Parses the value at a path into a node, and checks its names, keys and types. The node is null
 * for an empty leaf-list. Use one reader per request, file or response, because the {@link Limits}
 * apply to all that it reads. Not thread-safe.
 *
 * <p>In {@link Mode#TOLERANT} it never fails: it returns what fits, or null, and lists the rest in
 * {@link #gaps}.
 */
public final class ValueReader {
  /** The members in which some devices wrap a tree that starts at the root. */
  public static final Set<String> ROOT_WRAPPERS =
      Set.of("ietf-restconf:data", "ietf-netconf:data", "data");

  /** The reason of a gap at a node that the model lacks. */
  public static final String UNMODELED = "the model has no such node";

  /** After this many gaps, a reader reports each further value with errors as a single gap. */
  private static final int MAX_GAPS = 100_000;

  static final JsonFactory JSON =
      JsonFactory.builder()
          .streamReadConstraints(
              StreamReadConstraints.builder()
                  .maxNestingDepth(Limits.NESTING_DEPTH)
                  .maxNumberLength(Limits.NUMBER_LENGTH)
                  .maxNameLength(Limits.PATH_LENGTH)
                  .maxStringLength(Limits.SET_BYTES)
                  .build())
          .disable(JsonFactory.Feature.CHARSET_DETECTION)
          .build();

  private final Schema schema;
  private final Mode mode;
  private final ValueParser values;
  private final Budget nodes;
  private final List<Place> emptied = new ArrayList<>(0);
  private Path lastRead = Path.ROOT;
  private int wildcardDeletes;
  private List<Gap> gaps = List.of();
  private int gapsLeft = MAX_GAPS;
  private boolean understood;
  private boolean keepsState;

  private interface ParseStep {
    @Nullable Node read(Place place, ValueErrors problems) throws IOException, TypeMismatch;
  }

  public ValueReader(Schema schema, Mode mode) {
    this(
        schema,
        mode,
        new ValueParser(mode),
        new Budget(
            Limits.REQUEST_NODES,
            "nodes in one request"
                + (Limits.REQUEST_NODES < Limits.VALUE_NODES ? " on a heap of this size" : "")));
  }

  private ValueReader(Schema schema, Mode mode, ValueParser values, Budget nodes) {
    this.schema = schema;
    this.mode = mode;
    this.values = values;
    this.nodes = nodes;
  }

  /** A reader in {@link Mode#TOLERANT} that keeps state, instead of leaving it out. */
  public static ValueReader withState(Schema schema) {
    ValueReader reader = new ValueReader(schema, Mode.TOLERANT);
    reader.keepsState = true;
    return reader;
  }

  /** A reader for another target of the same request. */
  public ValueReader forTarget(Schema targetSchema) {
    return new ValueReader(targetSchema, mode, values, nodes);
  }

  /** How many nodes this reader has built so far. */
  public long nodes() {
    return nodes.spent();
  }

  /** As {@link PathResolver#write}, for one of the many paths of a request. */
  public Path pathToWrite(io.lockstep.api.gnmi.Path prefix, io.lockstep.api.gnmi.Path path)
      throws BadInput {
    return new PathResolver(schema, values, prefix, path).toWrite();
  }

  /** As {@link PathResolver#exact}, for one of the many paths of an answer. */
  public Path exactPath(io.lockstep.api.gnmi.Path prefix, io.lockstep.api.gnmi.Path path)
      throws BadInput {
    return new PathResolver(schema, values, prefix, path).single(false);
  }

  /** As {@link PathResolver#delete}, and it takes the elements {@code *} and {@code ...} too. */
  public List<Path> pathsToDelete(io.lockstep.api.gnmi.Path prefix, io.lockstep.api.gnmi.Path path)
      throws BadInput {
    PathResolver resolver = new PathResolver(schema, values, prefix, path);
    List<Path> paths = resolver.allToDelete();
    int searches = (int) paths.stream().filter(Path::hasWildcard).count();
    wildcardDeletes += resolver.hasWildcardElement() ? Math.max(1, searches) : searches;
    if (wildcardDeletes > Limits.WILDCARD_DELETES) {
      throw new BadInput(Limits.over(Limits.WILDCARD_DELETES, "deletes with wildcards"));
    }
    return paths;
  }

  /** In {@link Mode#TOLERANT}, what did not fit in the value that was read last. */
  public List<Gap> gaps() {
    return gaps;
  }

  /**
   * Whether the last value read clearly belongs to this model: it had one of the model's leaves,
   * presence containers or state nodes, or a node qualified with its module's name.
   */
  public boolean understood() {
    return understood;
  }

  /** Copies the JSON of a node that the model lacks. Returns null if it cannot be written back. */
  public static Value.@Nullable Json verbatim(ByteString json) {
    try (JsonParser in = JSON.createParser(json.newInput())) {
      Value.Json copy =
          json.isValidUtf8() && in.nextToken() != null ? VerbatimJson.copy(in).toWriteBack() : null;
      return in.nextToken() == null ? copy : null;
    } catch (IOException malformed) {
      return null;
    }
  }

  /** The text of a JSON string, or null if the JSON is anything else. */
  public static @Nullable String string(ByteString json) {
    try (JsonParser in = JSON.createParser(json.newInput())) {
      String text = in.nextToken() == JsonToken.VALUE_STRING ? in.getText() : null;
      return in.nextToken() == null ? text : null;
    } catch (IOException malformed) {
      return null;
    }
  }

  /** Whether a node is a leaf that can have the type empty. */
  public static boolean mayBeEmpty(SchemaNode node) {
    return ScalarSpellings.mayBeEmpty(node);
  }

  /** The leaf-lists that the last value read listed with no members. */
  public List<Path> emptied() {
    return emptied.stream().map(place -> place.path(lastRead)).toList();
  }

  public @Nullable Node read(Path at, TypedValue value) throws BadInput {
    return switch (value.getValueCase()) {
      case JSON_VAL -> json(at, value.getJsonVal());
      case JSON_IETF_VAL -> json(at, value.getJsonIetfVal());
      default -> read(at, (place, problems) -> typed(place, value, problems));
    };
  }

  /** Parses JSON in UTF-8. Errors name their line if the JSON has several lines. */
  public @Nullable Node json(Path at, ByteString bytes) throws BadInput {
    return read(
        at,
        (place, problems) -> {
          if (bytes.size() > Limits.SET_BYTES) {
            throw new TypeMismatch(
                "the value is " + Limits.overBytes(Limits.SET_BYTES, "in a Set"));
          }
          if (!bytes.isValidUtf8()) {
            throw new TypeMismatch("the JSON is not UTF-8");
          }
          try (JsonParser in = JSON.createParser(bytes.newInput())) {
            return document(in, place, problems, hasLines(bytes));
          }
        });
  }

  public @Nullable Node json(Path at, String text) throws BadInput {
    return json(at, ByteString.copyFromUtf8(text));
  }

  /**
   * Parses the value that starts at a parser's current token, such as part of a YAML file. The
   * parser is left on that value's last token, unless the text is malformed.
   */
  public @Nullable Node json(Path at, JsonParser in) throws BadInput {
    return read(at, (place, problems) -> jsonReader(in, problems, true).top(place));
  }

  /** Parses the text after {@code PATH=}: a leaf's bare text, or else JSON. */
  public @Nullable Node text(Path at, String text) throws BadInput {
    if (!at.isRoot()
        && (at.last().name().kind() == Name.Kind.LEAF
            || (at.last().name().isLeafList() && !text.stripLeading().startsWith("[")))) {
      return read(at, TypedValue.newBuilder().setAsciiVal(text).build());
    }
    return json(at, text);
  }

  private @Nullable Node read(Path at, ParseStep step) throws BadInput {
    emptied.clear();
    lastRead = at;
    Place place = new Place(null, schema.require(at));
    place.key = at.isRoot() ? Key.NONE : at.last().key();
    gaps = List.of();
    understood = !place.schema.isConfig() || at.holdsValue();
    if (!place.schema.isConfig() && mode == Mode.TOLERANT && !keepsState) {
      return null;
    }
    ValueErrors problems = new ValueErrors(at, mode == Mode.TOLERANT ? gapsLeft : Limits.ERRORS);
    Node node = null;
    String failure = null;
    try {
      node = agreeingWithKey(at, step.read(place, problems));
    } catch (TypeMismatch mismatch) {
      problems.add(place, 0, Kind.INVALID, mismatch::reason);
      failure = at.holdsValue() ? null : mismatch.reason();
    } catch (Budget.Spent spent) {
      failure = spent.reason();
      problems.addLast(place, failure);
    } catch (IOException e) {
      JsonLocation where = e instanceof JsonProcessingException json ? json.getLocation() : null;
      int line = where == null ? 0 : where.getLineNr();
      problems.add(place, line, Kind.INVALID, () -> malformed(e, place.schema));
      failure = malformed(e, place.schema);
    }
    if (mode != Mode.TOLERANT) {
      problems.throwIfAny();
      return node;
    }
    gaps =
        failure == null
            ? problems.gaps()
            : List.of(new Gap(at, Cause.UNREAD, "the device's answer cannot be read: " + failure));
    gapsLeft -= Math.min(gapsLeft, gaps.size());
    understood |= problems.understood;
    return at.holdsValue() && !gaps.isEmpty() ? null : node;
  }

  private @Nullable Node document(
      JsonParser in, Place place, ValueErrors problems, boolean withLines)
      throws IOException, TypeMismatch {
    if (in.nextToken() == null) {
      throw new TypeMismatch("the JSON is empty");
    }
    Node node = jsonReader(in, problems, withLines).top(place);
    if (in.nextToken() != null) {
      throw new JsonParseException(in, "more follows the value");
    }
    return node;
  }

  private JsonReader jsonReader(JsonParser in, ValueErrors problems, boolean withLines) {
    JsonReader reader = new JsonReader(in, mode, values, nodes, problems, emptied, withLines);
    reader.keepsState = keepsState;
    return reader;
  }

  private @Nullable Node typed(Place place, TypedValue value, ValueErrors problems)
      throws TypeMismatch {
    SchemaNode leaf = place.schema;
    nodes.spend(1 + value.getLeaflistVal().getElementCount());
    if (!leaf.hasType()) {
      throw new TypeMismatch("this is no leaf, so its value must be JSON");
    }
    if (mode == Mode.TOLERANT
        && value.hasBoolVal()
        && !value.getBoolVal()
        && ScalarSpellings.isUnsetWhenFalse(leaf)) {
      return null;
    }
    if (!leaf.name().isLeafList()) {
      return new Leaf(parse(leaf, value), 0);
    }
    List<Value> members = new ArrayList<>();
    Consumer<String> problem = why -> problems.add(place, 0, Kind.INVALID, () -> why);
    for (TypedValue member :
        value.hasLeaflistVal() ? value.getLeaflistVal().getElementList() : List.of(value)) {
      try {
        members.add(parse(leaf, member));
      } catch (TypeMismatch mismatch) {
        problems.add(place, 0, Kind.INVALID, mismatch::reason);
      }
    }
    return JsonReader.many(mode, leaf, members, problem);
  }

  private Value parse(SchemaNode leaf, TypedValue value) throws TypeMismatch {
    Scalar scalar = scalar(value);
    return mode == Mode.TOLERANT
        ? ScalarSpellings.fromDevice(values, leaf, scalar)
        : values.parse(leaf, scalar);
  }

  private Scalar scalar(TypedValue value) throws TypeMismatch {
    return switch (value.getValueCase()) {
      case STRING_VAL ->
          new Scalar(mode == Mode.UNTYPED ? Form.UNTYPED : Form.STRING, value.getStringVal());
      case ASCII_VAL -> Scalar.untyped(value.getAsciiVal());
      case BOOL_VAL -> new Scalar(Form.BOOLEAN, Boolean.toString(value.getBoolVal()));
      case INT_VAL -> new Scalar(Form.NUMBER, Long.toString(value.getIntVal()));
      case UINT_VAL -> new Scalar(Form.NUMBER, Long.toUnsignedString(value.getUintVal()));
      case FLOAT_VAL -> new Scalar(Form.NUMBER, Float.toString(value.getFloatVal()));
      case DOUBLE_VAL -> new Scalar(Form.NUMBER, Double.toString(value.getDoubleVal()));
      case DECIMAL_VAL -> {
        Decimal64 decimal = value.getDecimalVal();
        int scale =
            (int) Math.min(Integer.toUnsignedLong(decimal.getPrecision()), Integer.MAX_VALUE);
        yield new Scalar(Form.NUMBER, BigDecimal.valueOf(decimal.getDigits(), scale).toString());
      }
      case BYTES_VAL ->
          new Scalar(
              Form.BYTES, Base64.getEncoder().encodeToString(value.getBytesVal().toByteArray()));
      case VALUE_NOT_SET -> throw new TypeMismatch("no value is given");
      default ->
          throw new TypeMismatch(
              "expected a single value, not "
                  + value.getValueCase().name().toLowerCase(Locale.ROOT));
    };
  }

  private static @Nullable Node agreeingWithKey(Path at, @Nullable Node node) throws TypeMismatch {
    if (node instanceof Leaf leaf && at.isKeyLeaf()) {
      Key key = at.parent().last().key();
      if (key.values().get(key.names().indexOf(at.last().name())).compareTo(leaf.value()) != 0) {
        throw new TypeMismatch(
            ErrorText.quote(leaf.value().text()) + " contradicts the key in the path");
      }
    }
    return node;
  }

  private static boolean hasLines(ByteString bytes) {
    for (ByteString.ByteIterator each = bytes.iterator(); each.hasNext(); ) {
      if (each.nextByte() == '\n') {
        return true;
      }
    }
    return false;
  }

  /** Jackson's reason, without its advice to programmers and without a secret that it quotes. */
  private static String malformed(IOException e, SchemaNode at) {
    String reason =
        String.valueOf(
            e instanceof JsonProcessingException json ? json.getOriginalMessage() : e.getMessage());
    if (e instanceof StreamConstraintsException) {
      if (reason.contains("nesting")) {
        return Limits.over(Limits.NESTING_DEPTH, "levels of nesting");
      }
      return reason.startsWith("Number")
          ? Limits.over(Limits.NUMBER_LENGTH, "characters in a number")
          : Limits.over(Limits.PATH_LENGTH, "characters in a name");
    }
    if (reason.startsWith("Unrecognized token")) {
      return "malformed JSON: a string needs double quotes";
    }
    return "malformed JSON"
        + (at.secret()
            ? ""
            : ": "
                + reason.split(" \\((start marker|for \\w+ starting|not recog)|: enable|\n", 2)[0]);
  }
}
