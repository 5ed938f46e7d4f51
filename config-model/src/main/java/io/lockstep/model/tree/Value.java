package io.lockstep.model.tree;

import java.math.BigDecimal;
import java.util.List;

/** A leaf's value in canonical form, with enough type information to be sent without a model. */
public sealed interface Value extends Comparable<Value> {
  /** The canonical text, as in a path's key. */
  String text();

  /** A string, an enum, bits or an instance-identifier. */
  record Text(String text) implements Value {}

  record Bool(boolean value) implements Value {
    @Override
    public String text() {
      return Boolean.toString(value);
    }
  }

  record Signed(long value, int bits) implements Value {
    @Override
    public String text() {
      return Long.toString(value);
    }
  }

  /** The long is read as unsigned. */
  record Unsigned(long value, int bits) implements Value {
    @Override
    public String text() {
      return Long.toUnsignedString(value);
    }
  }

  /** {@code digits / 10^fractionDigits}, at the scale of its type. */
  record Decimal(long digits, int fractionDigits) implements Value {
    public BigDecimal number() {
      return BigDecimal.valueOf(digits, fractionDigits);
    }

    @Override
    public String text() {
      BigDecimal shortest = number().stripTrailingZeros();
      return shortest.setScale(Math.max(1, shortest.scale())).toPlainString();
    }
  }

  /** The text is padded base64. */
  record Binary(String text) implements Value {}

  record Empty() implements Value {
    @Override
    public String text() {
      return "";
    }
  }

  record Identity(String module, String name) implements Value {
    @Override
    public String text() {
      return module + ":" + name;
    }
  }

  /** A whole leaf-list, never empty: in the user's order if it has one, or else sorted. */
  record Many(List<Value> values) implements Value {
    public Many {
      values = List.copyOf(values);
    }

    @Override
    public String text() {
      return values.stream().map(Value::text).toList().toString();
    }
  }

  /** The content of anydata or anyxml, as compact JSON. */
  record Json(String text) implements Value {}

  /** Matches any key value, in a path to read or delete. Never stored in a tree. */
  record Wildcard() implements Value {
    @Override
    public String text() {
      return "*";
    }
  }

  /**
   * Orders numbers by size and other values by text. Values of different types, as in a union, are
   * ordered by the names of their records, so renaming a record would change the order of lists.
   */
  @Override
  default int compareTo(Value other) {
    if (this instanceof Unsigned a && other instanceof Unsigned b) {
      return Long.compareUnsigned(a.value, b.value);
    }
    if (this instanceof Signed a && other instanceof Signed b) {
      return Long.compare(a.value, b.value);
    }
    if (this instanceof Decimal a && other instanceof Decimal b) {
      return a.number().compareTo(b.number());
    }
    return getClass() == other.getClass()
        ? text().compareTo(other.text())
        : getClass().getName().compareTo(other.getClass().getName());
  }
}
