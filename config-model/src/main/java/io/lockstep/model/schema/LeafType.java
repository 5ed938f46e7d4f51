package io.lockstep.model.schema;

import io.lockstep.model.tree.Value;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A built-in type of YANG, with all the restrictions that its typedefs add up to. */
public sealed interface LeafType {
  /** The built-in type's name. */
  String name();

  /** A range or a length, with the model's own error-message or an empty one. */
  record Bounds(List<Span> spans, String message) {
    public record Span(BigDecimal low, BigDecimal high) {}

    public boolean contains(BigDecimal number) {
      for (Span span : spans) {
        if (span.low.compareTo(number) <= 0 && number.compareTo(span.high) <= 0) {
          return true;
        }
      }
      return false;
    }

    @Override
    public String toString() {
      return spans.stream()
          .map(s -> plain(s.low) + (s.low.compareTo(s.high) == 0 ? "" : ".." + plain(s.high)))
          .collect(Collectors.joining(" | "));
    }

    private static String plain(BigDecimal number) {
      return number.stripTrailingZeros().toPlainString();
    }
  }

  record Match(Regex regex, boolean inverted, String message) {}

  record Whole(boolean signed, int bits, Bounds range) implements LeafType {
    @Override
    public String name() {
      return (signed ? "int" : "uint") + bits;
    }
  }

  record Decimal(int fractionDigits, Bounds range) implements LeafType {
    @Override
    public String name() {
      return "decimal64";
    }
  }

  /**
   * @param form null if values are kept as written
   */
  record Text(@Nullable Bounds length, List<Match> patterns, @Nullable CanonicalForm form)
      implements LeafType {
    /** A string type whose values are kept as written. */
    public Text(@Nullable Bounds length, List<Match> patterns) {
      this(length, patterns, null);
    }

    public Text withForm(@Nullable CanonicalForm other) {
      return new Text(length, patterns, other);
    }

    @Override
    public String name() {
      return "string";
    }
  }

  record Binary(@Nullable Bounds length) implements LeafType {
    @Override
    public String name() {
      return "binary";
    }
  }

  record Bool() implements LeafType {
    @Override
    public String name() {
      return "boolean";
    }
  }

  record Empty() implements LeafType {
    @Override
    public String name() {
      return "empty";
    }
  }

  /** The names, in the model's order, with their numbers. */
  record Enumeration(Map<String, Integer> values) implements LeafType {
    @Override
    public String name() {
      return "enumeration";
    }
  }

  /** The names in the order of their positions. */
  record Bits(List<String> names) implements LeafType {
    @Override
    public String name() {
      return "bits";
    }
  }

  /**
   * @param spellings the identities that fit, under their name alone, with their module and with
   *     their module's prefix
   */
  record Identityref(String bases, Map<String, List<Value.Identity>> spellings)
      implements LeafType {
    @Override
    public String name() {
      return "identityref";
    }
  }

  /** A leafref, with the type of the leaf that it refers to. */
  record Reference(Condition path, boolean requireInstance, LeafType target) implements LeafType {
    @Override
    public String name() {
      return target.name();
    }
  }

  record InstanceIdentifier(boolean requireInstance) implements LeafType {
    @Override
    public String name() {
      return "instance-identifier";
    }
  }

  /** No member is a union itself, though it may refer to one. */
  record Union(List<LeafType> members) implements LeafType {
    @Override
    public String name() {
      return "union";
    }
  }

  /** Any scalar. It stands in for a type that could not be worked out, with a warning. */
  record Unknown() implements LeafType {
    @Override
    public String name() {
      return "scalar";
    }
  }

  /** The members of a union, or else this type alone. */
  default List<LeafType> members() {
    return List.of(this);
  }

  /** Whether parsing may give a string another spelling. */
  default boolean hasCanonicalForm() {
    if (this instanceof Reference reference) {
      return reference.target.hasCanonicalForm();
    } else if (this instanceof Union union) {
      return union.members.stream().anyMatch(LeafType::hasCanonicalForm);
    }
    return this instanceof Text text && text.form != null;
  }

  /** The same type, but one that keeps every string as written. */
  default LeafType verbatim() {
    if (!hasCanonicalForm()) {
      return this;
    } else if (this instanceof Reference to) {
      return new Reference(to.path, to.requireInstance, to.target.verbatim());
    } else if (this instanceof Union union) {
      return new Union(union.members.stream().map(LeafType::verbatim).toList());
    }
    return ((Text) this).withForm(null);
  }
}
