package io.lockstep.model.schema;

/** How closely input has to follow RFC 7951. The model's restrictions hold in every mode. */
public enum Mode {
  /** RFC 7951 exactly. */
  STRICT,
  /**
   * As gNMI clients write: a string for any type, any number unquoted, no module where the name is
   * clear without, a value wrapped in its node's name.
   */
  LENIENT,
  /** Lenient, and every scalar is text whose type the model decides, as in YAML. */
  UNTYPED,
  /** As devices answer: lenient, any scalar for any type that can read it, and state left out. */
  TOLERANT
}
