package io.lockstep.model;

/**
 * The limits on input from users, models and devices. An error names the limit that was exceeded.
 */
public final class Limits {
  /** Bytes of one Set, one response from a device, or one configuration file. */
  public static final int SET_BYTES = 64 << 20;

  /** Tree nodes built from one request or file, however large the heap is. */
  public static final int VALUE_NODES = 2_000_000;

  /** Bytes of heap allowed for each tree node while it is parsed, validated, logged and sent. */
  public static final int HEAP_PER_NODE = 2048;

  /** Tree nodes built from one request or file, given this process's heap. */
  public static final int REQUEST_NODES =
      (int) Math.min(VALUE_NODES, Runtime.getRuntime().maxMemory() / HEAP_PER_NODE);

  /** Tree nodes that one change writes on all its targets. The trees are built one at a time. */
  public static final long CHANGE_NODES = Runtime.getRuntime().maxMemory() / HEAP_PER_NODE * 4;

  /** Nesting depth of JSON objects and arrays. */
  public static final int NESTING_DEPTH = 128;

  /** Elements of a path, and so levels of a model. */
  public static final int PATH_ELEMENTS = 60;

  /** Characters of a path, with its keys. */
  public static final int PATH_LENGTH = 8192;

  /** Schema nodes that one path with {@code *} or {@code ...} may match. */
  public static final int PATH_MATCHES = 10_000;

  /** Deletes with wildcard keys for one target, each of which searches its configuration. */
  public static final int WILDCARD_DELETES = 1000;

  /** Characters of a number. */
  public static final int NUMBER_LENGTH = 100;

  /** Errors reported for one input. */
  public static final int ERRORS = 100;

  /** Violations after which a validation stops looking. */
  public static final int VIOLATIONS = 100_000;

  /** Bytes of a model's files, without their descriptions. The files are sent in one request. */
  public static final int MODEL_BYTES = 60 << 20;

  public static final int MODEL_FILES = 10_000;

  /** Bytes of all the files in the folder that a model is chosen from. */
  public static final int FOLDER_BYTES = 512 << 20;

  public static final int FOLDER_FILES = 50_000;

  /** Nesting depth of the statements in a YANG file. */
  public static final int STATEMENT_DEPTH = 256;

  /** Schema nodes of a model, with its groupings expanded wherever they are used. */
  public static final int MODEL_NODES = 3_000_000;

  /**
   * States of all of a model's patterns together. Also limits the derivations among its identities.
   */
  public static final int MODEL_TABLES = 3_000_000;

  /** Members of a union, including the members of nested unions. */
  public static final int UNION_MEMBERS = 1000;

  /** States of one pattern, with its counted repetitions expanded. */
  public static final int PATTERN_STATES = 50_000;

  /** Steps of one request; see {@link RequestWork}. */
  public static final long WORK_STEPS = 50_000_000;

  /** Patterns and XPath share {@link #WORK_STEPS}. These names remain for the released API. */
  public static final long PATTERN_STEPS = WORK_STEPS;

  public static final long XPATH_STEPS = WORK_STEPS;

  /** Nesting depth of brackets in a pattern or an XPath expression. */
  public static final int EXPRESSION_DEPTH = 64;

  /** Nodes in one XPath node-set, and characters in one string that XPath builds. */
  public static final int XPATH_RESULT = 2_000_000;

  private Limits() {}

  /** The message for an exceeded limit, such as "over the limit of 60 elements in a path". */
  public static String over(long limit, String what) {
    return "over the limit of " + limit + " " + what;
  }

  /** Like {@link #over}, for a number of bytes. */
  public static String overBytes(int limit, String what) {
    return over(limit >> 20, "MiB " + what);
  }
}
