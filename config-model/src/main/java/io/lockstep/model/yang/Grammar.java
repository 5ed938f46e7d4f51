package io.lockstep.model.yang;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** YANG's keywords, and which statement may stand in which. */
final class Grammar {
  /** The keywords that make a node in the schema tree. */
  static final Set<String> NODES =
      words("container list leaf leaf-list choice case anydata anyxml rpc action notification");

  /** Nodes that hold no data, and whose insides are not compiled. */
  static final Set<String> OPERATIONS = words("rpc action notification");

  /** The keywords of documentation, which the parser drops. */
  static final Set<String> PROSE = words("description reference contact status");

  /** The keywords that may occur only once in a statement. */
  static final Set<String> SINGLE =
      words("namespace prefix belongs-to type key when config mandatory path range length");

  private static final Pattern RPC_PATH =
      Pattern.compile("(?s)\\s*/[^/]+/([\\w.-]+:)?(input|output)\\s*(/.*)?");

  private static final String DATA = " container list leaf leaf-list choice anydata anyxml ";
  private static final String SCOPE = DATA + "uses typedef grouping action notification ";
  private static final String GUARDS = " when if-feature ";
  private static final String TOP =
      SCOPE
          + "yang-version import include organization revision extension feature identity"
          + " deviation augment rpc ";
  private static final String COUNTS = " min-elements max-elements ";
  private static final Map<String, Set<String>> INSIDE = new HashMap<>();

  static {
    allow("module", TOP + "namespace prefix");
    allow("submodule", TOP + "belongs-to");
    allow("import include belongs-to", "prefix revision-date");
    allow("extension", "argument");
    allow("argument", "yin-element");
    allow("feature identity", "if-feature base");
    allow("typedef", "type units default");
    allow("type", "type base bit enum fraction-digits length path pattern range require-instance");
    allow("range length must pattern", "error-message error-app-tag modifier");
    allow("enum bit", "if-feature value position");
    allow("container", SCOPE + GUARDS + "must config presence");
    allow("list", SCOPE + GUARDS + COUNTS + "must config key unique ordered-by");
    allow("leaf", GUARDS + "type units must default config mandatory");
    allow("leaf-list", GUARDS + COUNTS + "type units must default config ordered-by");
    allow("choice", DATA + GUARDS + "case default config mandatory");
    allow("case", DATA + GUARDS + "uses");
    allow("anydata anyxml", GUARDS + "must config mandatory");
    allow("grouping", SCOPE);
    allow("uses", GUARDS + "refine augment");
    allow("refine", COUNTS + "if-feature must presence default config mandatory");
    allow("augment", DATA + GUARDS + "uses case action notification");
    allow("rpc action", "if-feature typedef grouping input output");
    allow("input output notification", SCOPE + "if-feature must");
    allow("deviation", "deviate");
    allow("deviate", COUNTS + "type units must unique default config mandatory");
  }

  static final Set<String> KEYWORDS =
      Stream.concat(Stream.of(PROSE, INSIDE.keySet()), INSIDE.values().stream())
          .flatMap(Set::stream)
          .collect(Collectors.toUnmodifiableSet());

  private Grammar() {}

  static boolean allows(Statement outer, Statement inner) {
    return INSIDE.getOrDefault(outer.keyword, Set.of()).contains(inner.keyword);
  }

  static boolean addsNodes(Statement statement) {
    return statement.is("uses") || NODES.contains(statement.keyword);
  }

  /** Whether a statement is an augment whose path begins with an RPC's input or output. */
  static boolean augmentsRpc(Statement statement) {
    return statement.is("augment") && RPC_PATH.matcher(statement.argument).matches();
  }

  private static void allow(String outer, String inner) {
    words(outer).forEach(keyword -> INSIDE.put(keyword, words(inner)));
  }

  private static Set<String> words(String text) {
    return Set.copyOf(List.of(text.strip().split(" +", -1)));
  }
}
