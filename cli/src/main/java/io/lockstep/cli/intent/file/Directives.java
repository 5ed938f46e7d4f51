package io.lockstep.cli.intent.file;

import io.lockstep.cli.files.FileError;
import io.lockstep.cli.files.FileNode;
import io.lockstep.cli.files.NodeShapes;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The keys {@code for}, {@code in} and {@code if} of a mapping, which repeat the rest of the
 * mapping or leave it out. Without {@code for}, {@code in} is an ordinary key.
 */
final class Directives {
  private interface Items {
    Collection<?> of(Scope scope) throws FileError;
  }

  private record Loop(String name, int line, Items items) {}

  private final Names inner;
  private final @Nullable Loop loop;
  private final @Nullable FileExpression condition;
  private final FileNode.Mapping rest;

  Directives(FileNode.Mapping mapping, Names outer) throws FileError {
    List<FileNode.Member> members = new ArrayList<>(mapping.members());
    FileNode variable = take(members, "for");
    if (variable == null) {
      loop = null;
      inner = outer;
    } else {
      String name = NodeShapes.trim(NodeShapes.text(variable, "\"for\""));
      FileNode source = take(members, "in");
      if (source == null) {
        throw new FileError(variable.line(), "\"for\" needs \"in\" beside it, as a key of its own");
      }
      inner = outer.with(name, variable.line());
      loop = new Loop(name, variable.line(), items(source, outer));
    }
    FileNode test = take(members, "if");
    condition = test == null ? null : FileExpression.bare(test, "if", inner);
    rest = new FileNode.Mapping(mapping.line(), List.copyOf(members));
  }

  boolean isEmpty() {
    return loop == null && condition == null;
  }

  boolean repeats() {
    return loop != null;
  }

  /** The mapping without these keys. */
  FileNode.Mapping rest() {
    return rest;
  }

  /** The names that the rest may use. */
  Names inner() {
    return inner;
  }

  <T> Template<T> around(Template<T> body) {
    FileExpression test = condition;
    Loop each = loop;
    Template<T> guarded =
        (scope, results) -> {
          if (test == null || test.test(scope)) {
            body.render(scope, results);
          }
        };
    if (each == null) {
      return guarded;
    }
    return (scope, results) -> {
      for (Object item : each.items.of(scope)) {
        scope.iterate(each.name, item, each.line);
        guarded.render(scope, results);
      }
    };
  }

  private static Items items(FileNode source, Names names) throws FileError {
    if (source instanceof FileNode.Sequence) {
      Template<FileNode> listed = ValueCompiler.compile(source, names);
      return scope ->
          NodeShapes.list(listed.toList(scope).get(0)).stream().map(CelValues::of).toList();
    }
    return FileExpression.bare(source, "in", names)::items;
  }

  private static @Nullable FileNode take(List<FileNode.Member> members, String key) {
    for (int i = 0; i < members.size(); i++) {
      if (members.get(i).name().equals(key)) {
        return members.remove(i).value();
      }
    }
    return null;
  }
}
