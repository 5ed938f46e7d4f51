package io.lockstep.cli.intent.file;

import io.lockstep.cli.files.FileError;
import io.lockstep.model.schema.ErrorText;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The names that an expression may use at one place in an intent.
 *
 * @param compileErrors receives the errors of expressions that do not compile. They are reported
 *     once the intent's targets are known, even if no target would reach the expression.
 */
record Names(List<String> defined, Consumer<FileError> compileErrors) {
  static final String TARGET = "target";
  static final String VARS = "vars";

  private static final Pattern IDENTIFIER = Pattern.compile("[A-Za-z_][A-Za-z0-9_]*");

  /** CEL's keywords, reserved words and names of types. */
  private static final Set<String> RESERVED =
      Set.of(
          "true",
          "false",
          "null",
          "in",
          "as",
          "break",
          "const",
          "continue",
          "else",
          "for",
          "function",
          "if",
          "import",
          "let",
          "loop",
          "package",
          "namespace",
          "return",
          "var",
          "void",
          "while",
          "int",
          "uint",
          "double",
          "bool",
          "string",
          "bytes",
          "list",
          "map",
          "type",
          "dyn",
          "null_type",
          "optional_type");

  static Names top(Consumer<FileError> compileErrors) {
    return new Names(List.of(TARGET, VARS), compileErrors);
  }

  /** Adds a loop's variable. */
  Names with(String name, int line) throws FileError {
    if (!IDENTIFIER.matcher(name).matches()) {
      throw new FileError(
          line, "\"for\" takes one name of letters, digits and _, not " + ErrorText.quote(name));
    }
    if (RESERVED.contains(name) || defined.contains(name)) {
      throw new FileError(line, ErrorText.quote(name) + " is already in use; choose another name");
    }
    return new Names(Stream.concat(defined.stream(), Stream.of(name)).toList(), compileErrors);
  }
}
