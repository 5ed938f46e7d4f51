package io.lockstep.model.yang;

import java.util.HashSet;
import java.util.Set;
import java.util.regex.Pattern;

/** Checks a file's statements as they are written, including groupings that nothing uses. */
final class StatementChecker {
  private static final Pattern IDENTIFIER = Pattern.compile("[A-Za-z_][\\w.-]*");

  private final ImportResolver sources;
  private final DefinitionResolver definitions;
  private final CompileErrors errors;
  private final CompileWarnings warnings;

  StatementChecker(
      ImportResolver sources,
      DefinitionResolver definitions,
      CompileErrors errors,
      CompileWarnings warnings) {
    this.sources = sources;
    this.definitions = definitions;
    this.errors = errors;
    this.warnings = warnings;
  }

  void check(SourceFile file) {
    check(file.root(), file.module());
  }

  private void check(Statement statement, String module) {
    try {
      checkItself(statement);
    } catch (StatementError error) {
      errors.add(module, error);
    }
    for (Statement inner : statement.children) {
      // A typedef is checked where it is used. RPCs, actions and notifications are never checked.
      if (inner.isExtension()
          || inner.is("typedef")
          || sources.ignores(inner)
          || Grammar.OPERATIONS.contains(inner.keyword)) {
        continue;
      }
      if (!Grammar.allows(statement, inner)) {
        warnings.add(inner.place(), "YANG has no " + inner.keyword + " in a " + statement.keyword);
      } else if (Grammar.SINGLE.contains(inner.keyword) && !statement.is("type")) {
        checkSingle(statement, inner, module);
      }
      check(inner, module);
    }
  }

  private void checkSingle(Statement outer, Statement inner, String module) {
    if (!outer.text(inner.keyword).equals(inner.argument)) {
      errors.add(
          module,
          new StatementError(inner, "the " + outer.keyword + " has a second " + inner.keyword));
    }
  }

  private void checkItself(Statement statement) {
    if ((statement.parent == null || Grammar.NODES.contains(statement.keyword))
        && !IDENTIFIER.matcher(statement.argument).matches()) {
      throw statement.badArgument("a name of letters, digits and _-.");
    }
    switch (statement.keyword) {
      case "module" -> {
        statement.require("namespace");
        statement.require("prefix");
      }
      case "import", "belongs-to" -> statement.require("prefix");
      case "leaf", "leaf-list" -> statement.require("type");
      case "uses" -> definitions.grouping(statement);
      case "type" -> TypeChain.of(statement, definitions);
      case "key" -> checkKeys(statement);
      default -> {}
    }
  }

  private void checkKeys(Statement key) {
    for (String name : LinkedNode.words(key)) {
      if (key.parent != null && !hasLeaf(key.parent, Statement.localPart(name), new HashSet<>())) {
        throw new StatementError(
            key, "the key " + name + " is no leaf of the list " + key.parent.argument);
      }
    }
  }

  private boolean hasLeaf(Statement body, String name, Set<Statement> searched) {
    return searched.add(body)
        && body.children.stream()
            .anyMatch(
                each ->
                    each.is("uses")
                        ? hasLeaf(definitions.grouping(each), name, searched)
                        : each.is("leaf") && each.argument.equals(name));
  }
}
