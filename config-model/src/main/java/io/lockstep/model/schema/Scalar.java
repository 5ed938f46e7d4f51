package io.lockstep.model.schema;

import io.lockstep.model.tree.Value;

/** A value as it was written, before a type has given it a meaning. */
public record Scalar(Form form, String text) {
  public enum Form {
    STRING,
    NUMBER,
    BOOLEAN,
    /** JSON's {@code [null]}. */
    EMPTY,
    /** gNMI's bytes, as base64. */
    BYTES,
    /** Text that says nothing of its type, as in a path's key. */
    UNTYPED
  }

  /** A value as RFC 7951 writes it. */
  public static Scalar of(Value value) {
    if ((value instanceof Value.Signed signed && signed.bits() < Long.SIZE)
        || (value instanceof Value.Unsigned unsigned && unsigned.bits() < Long.SIZE)) {
      return new Scalar(Form.NUMBER, value.text());
    }
    Form other = value instanceof Value.Empty ? Form.EMPTY : Form.STRING;
    return new Scalar(value instanceof Value.Bool ? Form.BOOLEAN : other, value.text());
  }

  public static Scalar untyped(String text) {
    return new Scalar(Form.UNTYPED, text);
  }
}
