package io.lockstep.model;

/** The bounds on what users, models and devices may hand in. A refusal names the one it met. */
public final class Limits {
  /** One Set, one answer of a device, or one file of configuration. */
  public static final int SET_BYTES = 64 << 20;

  /** Nodes made from one request or file, however large the heap. */
  public static final int VALUE_NODES = 2_000_000;

  /** What a node of a tree may take of the heap on its way: parsed, validated, logged and sent. */
  public static final int HEAP_PER_NODE = 2048;

  /** Nodes made from one request or file, in this process. */
  public static final int REQUEST_NODES =
      (int) Math.min(VALUE_NODES, Runtime.getRuntime().maxMemory() / HEAP_PER_NODE);

  /** Nodes that one change writes on all its targets, whose trees are made one at a time. */
  public static final long CHANGE_NODES = Runtime.getRuntime().maxMemory() / HEAP_PER_NODE * 4;

  /** Objects and arrays inside each other, in JSON. */
  public static final int NESTING_DEPTH = 128;

  /** Elements of a path, and so levels of a model. */
  public static final int PATH_ELEMENTS = 60;

  /** Characters of a path, with its keys. */
  public static final int PATH_LENGTH = 8192;

  /** Places in a model that one path with {@code *} or {@code ...} may stand for. */
  public static final int PATH_MATCHES = 10_000;

  /** Deletes with wildcard keys for one target, each of which searches its configuration. */
  public static final int WILDCARD_DELETES = 1000;

  /** Characters of a number. */
  public static final int NUMBER_LENGTH = 100;

  /** Errors told of one input. */
  public static final int ERRORS = 100;

  /** Violations after which a validation stops looking. */
  public static final int VIOLATIONS = 100_000;

  /** The files that a model needs, without their prose. They travel in one request. */
  public static final int MODEL_BYTES = 60 << 20;

  public static final int MODEL_FILES = 10_000;

  /** The files that a model is chosen from. */
  public static final int FOLDER_BYTES = 512 << 20;

  public static final int FOLDER_FILES = 50_000;

  /** Statements inside each other, in a YANG file. */
  public static final int STATEMENT_DEPTH = 256;

  /** Nodes of a model, with its groupings written out wherever they are used. */
  public static final int MODEL_NODES = 3_000_000;

  /** The states of all a model's patterns; and likewise the derivations among its identities. */
  public static final int MODEL_TABLES = 3_000_000;

  /** Members of a union, with those of the unions in it. */
  public static final int UNION_MEMBERS = 1000;

  /** States of a pattern, with its counted repetitions written out. */
  public static final int PATTERN_STATES = 50_000;

  /** Steps of matching patterns, for one request or file. */
  public static final long PATTERN_STEPS = 500_000_000;

  /** Brackets inside each other in a pattern or an XPath expression. */
  public static final int EXPRESSION_DEPTH = 64;

  /** Steps of XPath, for one validation. */
  public static final long XPATH_STEPS = 100_000_000;

  /** Nodes in one XPath node-set, and characters in one XPath string that is put together. */
  public static final int XPATH_RESULT = 2_000_000;

  private Limits() {}

  /** The words of every refusal, as in "over the limit of 60 elements in a path". */
  public static String over(long limit, String what) {
    return "over the limit of " + limit + " " + what;
  }

  /** Like {@link #over}, for a number of bytes. */
  public static String overBytes(int limit, String what) {
    return over(limit >> 20, "MiB " + what);
  }
}
