package io.lockstep.cli.intent.file;

import io.lockstep.api.gnmi.Path;
import io.lockstep.cli.files.ChangeSyntax;
import io.lockstep.cli.files.FileError;
import io.lockstep.model.BadInput;
import io.lockstep.model.input.TextPaths;
import io.lockstep.model.schema.ErrorText;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * A path with expressions. The path is parsed before they are evaluated, so a result can only fill
 * in the key's value or the element's name where it stands.
 */
final class PathTemplate {
  /** Stands on both sides of an expression's number while the path is parsed. */
  private static final String MARK = "\0";

  private static final Pattern NAME_PART = Pattern.compile("[\\w.:-]+");

  private record Slot(FileExpression expression, boolean inName, String textAfter) {}

  private final int line;
  private final String start;
  private final List<Slot> slots = new ArrayList<>();

  PathTemplate(String typed, int line, Names names) throws FileError {
    this.line = line;
    Interpolation parts = Interpolation.parse(ChangeSyntax.path(typed, line), line);
    Path path = parse(typed, parts);
    List<FileExpression> expressions = parts.compile(line, names);
    // Formatting escapes each backslash, so none can combine with the start of a result.
    List<String> pieces = List.of(TextPaths.format(path).split(MARK, -1));
    start = pieces.get(0);
    for (int i = 1; i < pieces.size(); i += 2) {
      String number = pieces.get(i);
      boolean inName = path.getElemList().stream().anyMatch(one -> marks(one.getName(), number));
      slots.add(new Slot(expressions.get(Integer.parseInt(number)), inName, pieces.get(i + 1)));
    }
  }

  String render(Scope scope) throws FileError {
    StringBuilder path = new StringBuilder(start);
    for (Slot slot : slots) {
      String text = slot.expression.text(scope);
      if (slot.inName && !NAME_PART.matcher(text).matches()) {
        throw new FileError(
            line,
            ErrorText.quote(text)
                + " is no name; in a path, an expression gives a key's value or one element's name");
      }
      path.append(text.replace("\\", "\\\\").replace("]", "\\]")).append(slot.textAfter);
    }
    scope.count(line, path.length());
    return path.toString();
  }

  private Path parse(String typed, Interpolation parts) throws FileError {
    if (typed.contains(MARK)) {
      throw new FileError(line, "a path cannot hold the character U+0000");
    }
    StringBuilder marked = new StringBuilder(parts.literals().get(0));
    for (int i = 0; i < parts.expressions().size(); i++) {
      marked.append(MARK).append(i).append(MARK).append(parts.literals().get(i + 1));
    }
    Path path;
    try {
      path = TextPaths.parse(marked.toString());
    } catch (BadInput bad) {
      String reason =
          String.valueOf(bad.getMessage())
              .replace(ErrorText.quote(marked.toString()), ErrorText.quote(typed));
      throw new FileError(line, reason);
    }
    if (path.getElemList().stream()
        .flatMap(element -> element.getKeyMap().keySet().stream())
        .anyMatch(key -> key.contains(MARK))) {
      throw new FileError(line, "an expression can give a key's value, but not its name");
    }
    return path;
  }

  /** In a text split at the marks, every second piece is the number of an expression. */
  private static boolean marks(String text, String number) {
    String[] pieces = text.split(MARK, -1);
    return IntStream.range(0, pieces.length).anyMatch(i -> i % 2 == 1 && pieces[i].equals(number));
  }
}
