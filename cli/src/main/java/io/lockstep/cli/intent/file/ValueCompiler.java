package io.lockstep.cli.intent.file;

import io.lockstep.cli.files.FileError;
import io.lockstep.cli.files.FileNode;
import java.util.ArrayList;
import java.util.List;

/** Compiles a value, at any depth of which there may be expressions and {@link Directives}. */
final class ValueCompiler {
  private record Member(int line, String name, Template<FileNode> value) {}

  private ValueCompiler() {}

  /** The template yields one value, or none if an {@code if} fails. A {@code for} yields a list. */
  static Template<FileNode> compile(FileNode node, Names names) throws FileError {
    return compile(node, names, false);
  }

  /**
   * @param inList whether the results of a {@code for} join a list that is already there
   */
  private static Template<FileNode> compile(FileNode node, Names names, boolean inList)
      throws FileError {
    if (node instanceof FileNode.Scalar scalar) {
      return scalar(scalar, names);
    }
    if (node instanceof FileNode.Sequence sequence) {
      List<Template<FileNode>> items = new ArrayList<>();
      for (FileNode item : sequence.items()) {
        items.add(compile(item, names, true));
      }
      return list(node.line(), Template.all(items));
    }
    if (!(node instanceof FileNode.Mapping mapping)) {
      return constant(node, 0);
    }
    Directives directives = new Directives(mapping, names);
    if (directives.isEmpty()) {
      return members(mapping, names);
    }
    List<FileNode.Member> rest = directives.rest().members();
    if (rest.isEmpty()) {
      throw new FileError(
          node.line(), "\"for\" and \"if\" need a \"value\" or other keys beside them");
    }
    Template<FileNode> results =
        directives.around(
            rest.size() == 1 && rest.get(0).name().equals("value")
                ? compile(rest.get(0).value(), directives.inner(), inList || directives.repeats())
                : members(directives.rest(), directives.inner()));
    return directives.repeats() && !inList ? list(node.line(), results) : results;
  }

  private static Template<FileNode> scalar(FileNode.Scalar scalar, Names names) throws FileError {
    int line = scalar.line();
    Interpolation parts = Interpolation.parse(scalar.text(), line);
    List<String> literals = parts.literals();
    List<FileExpression> expressions = parts.compile(line, names);
    if (expressions.isEmpty()) {
      return constant(
          new FileNode.Scalar(line, literals.get(0), scalar.form()), scalar.text().length());
    }
    if (parts.onlyExpression().isPresent()) {
      return (scope, results) -> results.accept(expressions.get(0).value(scope));
    }
    return (scope, results) -> {
      StringBuilder text = new StringBuilder(literals.get(0));
      for (int i = 0; i < expressions.size(); i++) {
        text.append(expressions.get(i).text(scope)).append(literals.get(i + 1));
      }
      scope.count(line, scalar.text().length());
      results.accept(new FileNode.Scalar(line, text.toString(), FileNode.Form.QUOTED));
    };
  }

  private static Template<FileNode> members(FileNode.Mapping mapping, Names names)
      throws FileError {
    List<Member> members = new ArrayList<>();
    for (FileNode.Member member : mapping.members()) {
      Interpolation name = Interpolation.parse(member.name(), member.line());
      if (!name.expressions().isEmpty()) {
        throw new FileError(
            member.line(), "a key cannot hold an expression; only values and paths can");
      }
      members.add(
          new Member(member.line(), name.literals().get(0), compile(member.value(), names)));
    }
    return (scope, results) -> {
      scope.count(mapping.line(), 0);
      List<FileNode.Member> present = new ArrayList<>(members.size());
      for (Member member : members) {
        scope.count(member.line, member.name.length());
        member.value.render(
            scope, value -> present.add(new FileNode.Member(member.line, member.name, value)));
      }
      results.accept(new FileNode.Mapping(mapping.line(), present));
    };
  }

  private static Template<FileNode> list(int line, Template<FileNode> items) {
    return (scope, results) -> {
      scope.count(line, 0);
      results.accept(new FileNode.Sequence(line, items.toList(scope)));
    };
  }

  private static Template<FileNode> constant(FileNode node, int length) {
    return (scope, results) -> {
      scope.count(node.line(), length);
      results.accept(node);
    };
  }
}
