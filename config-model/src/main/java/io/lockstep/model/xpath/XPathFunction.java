package io.lockstep.model.xpath;

import io.lockstep.model.xpath.Expr.ResultType;

/** The functions of XPath 1.0 and of YANG 1.1. */
enum XPathFunction {
  LAST(ResultType.NUMBER, 0, 0, false),
  POSITION(ResultType.NUMBER, 0, 0, false),
  COUNT(ResultType.NUMBER, 1, 1, true),
  ID(ResultType.NODES, 1, 1, false),
  LOCAL_NAME(ResultType.STRING, 0, 1, true),
  NAMESPACE_URI(ResultType.STRING, 0, 1, true),
  NAME(ResultType.STRING, 0, 1, true),
  STRING(ResultType.STRING, 0, 1, false),
  CONCAT(ResultType.STRING, 2, Integer.MAX_VALUE, false),
  STARTS_WITH(ResultType.BOOLEAN, 2, 2, false),
  CONTAINS(ResultType.BOOLEAN, 2, 2, false),
  SUBSTRING_BEFORE(ResultType.STRING, 2, 2, false),
  SUBSTRING_AFTER(ResultType.STRING, 2, 2, false),
  SUBSTRING(ResultType.STRING, 2, 3, false),
  STRING_LENGTH(ResultType.NUMBER, 0, 1, false),
  NORMALIZE_SPACE(ResultType.STRING, 0, 1, false),
  TRANSLATE(ResultType.STRING, 3, 3, false),
  BOOLEAN(ResultType.BOOLEAN, 1, 1, false),
  NOT(ResultType.BOOLEAN, 1, 1, false),
  TRUE(ResultType.BOOLEAN, 0, 0, false),
  FALSE(ResultType.BOOLEAN, 0, 0, false),
  LANG(ResultType.BOOLEAN, 1, 1, false),
  NUMBER(ResultType.NUMBER, 0, 1, false),
  SUM(ResultType.NUMBER, 1, 1, true),
  FLOOR(ResultType.NUMBER, 1, 1, false),
  CEILING(ResultType.NUMBER, 1, 1, false),
  ROUND(ResultType.NUMBER, 1, 1, false),
  CURRENT(ResultType.NODES, 0, 0, false),
  RE_MATCH(ResultType.BOOLEAN, 2, 2, false),
  DEREF(ResultType.NODES, 1, 1, true),
  DERIVED_FROM(ResultType.BOOLEAN, 2, 2, true),
  DERIVED_FROM_OR_SELF(ResultType.BOOLEAN, 2, 2, true),
  ENUM_VALUE(ResultType.NUMBER, 1, 1, true),
  BIT_IS_SET(ResultType.BOOLEAN, 2, 2, true);

  final ResultType result;
  final int leastArguments;
  final int mostArguments;
  final boolean takesNodesFirst;

  XPathFunction(ResultType result, int leastArguments, int mostArguments, boolean takesNodesFirst) {
    this.result = result;
    this.leastArguments = leastArguments;
    this.mostArguments = mostArguments;
    this.takesNodesFirst = takesNodesFirst;
  }

  /** Whether the function reads only which nodes exist, and not their text. */
  boolean ignoresValues() {
    return switch (this) {
      case COUNT, BOOLEAN, NOT, LOCAL_NAME, NAMESPACE_URI, NAME -> true;
      default -> false;
    };
  }
}
