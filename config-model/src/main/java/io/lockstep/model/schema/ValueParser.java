package io.lockstep.model.schema;

import io.lockstep.model.Budget;
import io.lockstep.model.RequestWork;
import io.lockstep.model.schema.Scalar.Form;
import io.lockstep.model.tree.Name;
import io.lockstep.model.tree.Value;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.StringTokenizer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Parses scalars into typed, canonical values. An instance serves one request on one thread, and
 * throws {@link Budget.Spent} once patterns have cost that request too much.
 */
public final class ValueParser {
  private static final Set<String> EMPTY_AS_TEXT = Set.of("", "true", "[null]");
  private static final int NAMES_SHOWN = 12;

  private final Mode mode;
  private final Budget own = RequestWork.newBudget();

  public ValueParser(Mode mode) {
    this.mode = mode;
  }

  /** A leaf's value, or one member of a leaf-list. */
  public Value parse(SchemaNode leaf, Scalar scalar) throws TypeMismatch {
    try {
      Value value = parse(leaf.type(), leaf.name().module(), scalar);
      // A path spells keys as text, so "6" and 6 of a union have to be one entry.
      boolean mayDiffer = scalar.form() != Form.UNTYPED && isUnion(leaf.type()) && leaf.isKey();
      return mayDiffer
          ? parse(leaf.type(), leaf.name().module(), Scalar.untyped(value.text()))
          : value;
    } catch (TypeMismatch mismatch) {
      throw new TypeMismatch(() -> explain(leaf, scalar, mismatch.reason()));
    }
  }

  /**
   * A stored value of a leaf or leaf-list, spelled as parsing would spell it. The very same value
   * if it is spelled so already, or does not fit the type.
   */
  public static Value respell(SchemaNode leaf, Value value) {
    if (!leaf.hasType() || !leaf.holdsCanonicalForm()) {
      return value;
    } else if (value instanceof Value.Many many) {
      Stream<Value> members = many.values().stream().map(each -> respell(leaf, each)).distinct();
      boolean byUser = leaf.name().kind() == Name.Kind.ORDERED_LEAF_LIST;
      List<Value> respelled = (byUser ? members : members.sorted()).toList();
      return respelled.equals(many.values()) ? value : new Value.Many(respelled);
    } else if (!(value instanceof Value.Text)) {
      return value;
    }
    String text = new ValueParser(Mode.STRICT).spelling(leaf, value.text());
    return text.equals(value.text()) ? value : new Value.Text(text);
  }

  /** The spelling that a string has as a value of a leaf; the string itself if it is no value. */
  public String spelling(SchemaNode leaf, String text) {
    if (!leaf.hasType() || !leaf.holdsCanonicalForm()) {
      return text;
    }
    try {
      Value value = parse(leaf.type(), leaf.name().module(), new Scalar(Form.STRING, text));
      return value instanceof Value.Text ? value.text() : text;
    } catch (TypeMismatch noValue) {
      return text;
    }
  }

  private static String explain(SchemaNode leaf, Scalar scalar, String reason) {
    String shown = scalar.form() == Form.EMPTY ? "[null]" : ErrorText.show(leaf, scalar.text());
    // Returns no hint for a secret, since "did you mean" would reveal it.
    return shown + " " + (leaf.secret() ? reason.split("; did ", 2)[0] : reason);
  }

  /**
   * Parses a scalar as a type. A mismatch's reason leaves out the value, which the caller puts in
   * front.
   *
   * @param module the leaf's, whose identities need no module's name
   */
  public Value parse(LeafType type, String module, Scalar scalar) throws TypeMismatch {
    if (type instanceof LeafType.Reference reference) {
      return parse(reference.target(), module, scalar);
    }
    if (type instanceof LeafType.Union) {
      return union(type, module, scalar);
    }
    if (!isNatural(type, scalar.form()) && !isTolerated(type, scalar.form())) {
      throw new TypeMismatch("must be " + naturalForm(type) + " for the type " + type.name());
    }
    return read(type, module, scalar);
  }

  /** The types that a value may end up with, behind all unions and leafrefs. */
  public static List<LeafType> builtIns(LeafType type) {
    if (type instanceof LeafType.Reference reference) {
      return builtIns(reference.target());
    }
    if (!(type instanceof LeafType.Union)) {
      return List.of(type);
    }
    List<LeafType> all = new ArrayList<>();
    type.members().forEach(member -> all.addAll(builtIns(member)));
    return all;
  }

  private static boolean isUnion(LeafType type) {
    return type instanceof LeafType.Reference reference
        ? isUnion(reference.target())
        : type instanceof LeafType.Union;
  }

  /** Parses a union, first trying the member types that are normally written in this form. */
  private Value union(LeafType union, String module, Scalar scalar) throws TypeMismatch {
    List<LeafType> members = builtIns(union);
    members.sort(Comparator.comparing(member -> !isNatural(member, scalar.form())));
    List<TypeMismatch> misfits = new ArrayList<>();
    RequestWork.budgetOr(own).spend(members.size());
    for (LeafType member : members) {
      try {
        Value value = parse(member, module, scalar);
        boolean respelled = member instanceof LeafType.Text && !value.text().equals(scalar.text());
        return respelled && isShadowed(union, (LeafType.Text) member, module, value.text())
            ? new Value.Text(scalar.text())
            : value;
      } catch (TypeMismatch mismatch) {
        misfits.add(mismatch);
      }
    }
    throw new TypeMismatch(
        () ->
            misfits.stream()
                .map(TypeMismatch::reason)
                .distinct()
                .limit(NAMES_SHOWN)
                .collect(Collectors.joining(", and ", "fits no member of the union: it ", "")));
  }

  /**
   * Whether an earlier member of another kind would take a member's canonical spelling. The host
   * name {@code NONE} must not become the enum {@code none}.
   */
  private boolean isShadowed(LeafType union, LeafType.Text member, String module, String text) {
    for (LeafType earlier : builtIns(union)) {
      try {
        Value value = parse(earlier, module, Scalar.untyped(text));
        return !(earlier instanceof LeafType.Text string
            && string.form() == member.form()
            && value.text().equals(text));
      } catch (TypeMismatch notThisMember) {
        RequestWork.budgetOr(own).spend(1);
      }
    }
    return false;
  }

  private boolean isNatural(LeafType type, Form form) {
    return switch (form) {
      case UNTYPED -> true;
      case BYTES -> type instanceof LeafType.Binary;
      case NUMBER ->
          formOf(type) == form
              || (mode != Mode.STRICT
                  && (type instanceof LeafType.Whole || type instanceof LeafType.Decimal));
      default -> formOf(type) == form;
    };
  }

  private boolean isTolerated(LeafType type, Form form) {
    return type instanceof LeafType.Unknown
        || switch (form) {
          case STRING -> mode != Mode.STRICT;
          case NUMBER, BOOLEAN ->
              mode == Mode.TOLERANT
                  || (mode != Mode.STRICT
                      && (type instanceof LeafType.Empty || type instanceof LeafType.Enumeration));
          default -> false;
        };
  }

  private static Form formOf(LeafType type) {
    if (type instanceof LeafType.Whole whole && whole.bits() < Long.SIZE) {
      return Form.NUMBER;
    }
    if (type instanceof LeafType.Bool) {
      return Form.BOOLEAN;
    }
    return type instanceof LeafType.Empty ? Form.EMPTY : Form.STRING;
  }

  private String naturalForm(LeafType type) {
    return switch (formOf(type)) {
      case BOOLEAN -> "true or false";
      case EMPTY -> "[null]";
      default -> isNatural(type, Form.NUMBER) ? "a number" : "a string";
    };
  }

  private Value read(LeafType type, String module, Scalar scalar) throws TypeMismatch {
    String text = scalar.text();
    if (type instanceof LeafType.Text string) {
      return StringValueParser.parse(string, text, RequestWork.budgetOr(own));
    } else if (type instanceof LeafType.Whole whole) {
      return NumberParser.whole(whole, scalar);
    } else if (type instanceof LeafType.Decimal decimal) {
      return NumberParser.decimal(decimal, scalar);
    } else if (type instanceof LeafType.Bool) {
      // YAML also spells them True and TRUE.
      String word = mode == Mode.UNTYPED ? text.toLowerCase(Locale.ROOT) : text;
      require(word.equals("true") || word.equals("false"), "is neither true nor false");
      return new Value.Bool(word.equals("true"));
    } else if (type instanceof LeafType.Empty) {
      require(EMPTY_AS_TEXT.contains(text), "is a value, and the type empty takes only [null]");
      return new Value.Empty();
    } else if (type instanceof LeafType.Enumeration enumeration) {
      return new Value.Text(oneOf(enumeration.values().keySet(), text, "is not one of "));
    } else if (type instanceof LeafType.Identityref identities) {
      return identity(identities, module, text);
    } else if (type instanceof LeafType.Bits bits) {
      return bits(bits, text);
    } else if (type instanceof LeafType.Binary binary) {
      return binary(binary, text);
    } else if (type instanceof LeafType.InstanceIdentifier) {
      return new Value.Text(InstancePath.parse(StringValueParser.characters(text)).toString());
    }
    return scalar.form() == Form.BOOLEAN
        ? new Value.Bool(text.equals("true"))
        : new Value.Text(StringValueParser.characters(text));
  }

  private Value identity(LeafType.Identityref type, String module, String text)
      throws TypeMismatch {
    List<Value.Identity> found = type.spellings().getOrDefault(text, List.of());
    for (Value.Identity identity : found) {
      if (text.indexOf(':') < 0 ? identity.module().equals(module) : identity.text().equals(text)) {
        return identity;
      }
    }
    if (found.isEmpty()) {
      throw new TypeMismatch(
          () ->
              "is no identity derived from "
                  + type.bases()
                  + TypoHints.hint(text, type.spellings().keySet()));
    }
    if (found.size() > 1 || mode == Mode.STRICT) {
      throw new TypeMismatch(
          "needs its module: "
              + found.stream().map(Value::text).collect(Collectors.joining(" or ")));
    }
    return found.get(0);
  }

  private static Value bits(LeafType.Bits type, String text) throws TypeMismatch {
    Set<String> set = new HashSet<>();
    for (StringTokenizer names = new StringTokenizer(text); names.hasMoreTokens(); ) {
      String name = oneOf(type.names(), names.nextToken(), "has a bit that is not one of ");
      require(set.add(name), "names a bit twice");
    }
    return new Value.Text(
        type.names().stream().filter(set::contains).collect(Collectors.joining(" ")));
  }

  private Value binary(LeafType.Binary type, String text) throws TypeMismatch {
    String unbroken = text.replace("\n", "").replace("\r", "");
    require(mode != Mode.STRICT || unbroken.length() % 4 == 0, "is not base64");
    byte[] bytes;
    try {
      bytes = Base64.getDecoder().decode(unbroken);
    } catch (IllegalArgumentException e) {
      throw new TypeMismatch("is not base64");
    }
    StringValueParser.length(type.length(), bytes.length, "bytes");
    return new Value.Binary(Base64.getEncoder().encodeToString(bytes));
  }

  private static String oneOf(Collection<String> names, String text, String rule)
      throws TypeMismatch {
    if (names.contains(text)) {
      return text;
    }
    String shown = names.stream().limit(NAMES_SHOWN).collect(Collectors.joining(", "));
    throw new TypeMismatch(
        () ->
            rule
                + shown
                + (names.size() > NAMES_SHOWN ? ", ..." : "")
                + TypoHints.hint(text, names));
  }

  private static void require(boolean holds, String otherwise) throws TypeMismatch {
    if (!holds) {
      throw new TypeMismatch(otherwise);
    }
  }
}
