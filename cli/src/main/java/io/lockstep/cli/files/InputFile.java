package io.lockstep.cli.files;

import io.lockstep.model.BadInput;
import io.lockstep.model.Limits;
import io.lockstep.model.input.TextFiles;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A file's decoded text, and the name to use for the file in errors. */
public record InputFile(String name, String text) {
  /** The path {@code -} is standard input. */
  public static InputFile read(Path path, @Nullable Charset codePage) throws BadInput, IOException {
    if (!path.toString().equals("-")) {
      return new InputFile(path.toString(), TextFiles.read(path, codePage));
    }
    try {
      return new InputFile(
          "stdin", TextFiles.decode(System.in.readNBytes(Limits.SET_BYTES + 1), codePage));
    } catch (BadInput bad) {
      throw bad.in("stdin");
    }
  }

  /** Decides by the file's extension, or else by its first character. */
  public boolean isJson() {
    return hasExtension(".json") || (!isNamedYaml() && (beginsWith("{") || beginsWith("[")));
  }

  boolean isNamedYaml() {
    return hasExtension(".yaml") || hasExtension(".yml");
  }

  boolean hasExtension(String extension) {
    return name.toLowerCase(Locale.ROOT).endsWith(extension);
  }

  public FileNode parse() throws FileError {
    return isJson() ? JsonFileReader.read(text) : YamlFileReader.read(text);
  }

  /** Like {@link #parse}, for a file that may hold several YAML documents, or none. */
  public List<FileNode> documents() throws FileError {
    if (!isJson()) {
      return YamlFileReader.documents(text);
    }
    FileNode only = JsonFileReader.read(text);
    return only instanceof FileNode.Nothing ? List.of() : List.of(only);
  }

  /** Whether the file is a table: by its extension, or else by having a header row. */
  public boolean isTable(Predicate<String> hasHeader) {
    return hasExtension(".csv")
        || hasExtension(".tsv")
        || (!isNamedYamlOrJson() && hasHeader.test(text));
  }

  private boolean isNamedYamlOrJson() {
    return isNamedYaml() || hasExtension(".json");
  }

  /** Returns the content as JSON. If the file is YAML, every scalar becomes a string. */
  public String asJson() throws BadInput {
    if (isJson()) {
      return text;
    }
    try {
      return FileNodeWriter.onSameLines(parse());
    } catch (FileError error) {
      throw new BadInput("line " + error.line() + ": " + error.getMessage());
    }
  }

  public String at(int line) {
    return name + ":" + line;
  }

  private boolean beginsWith(String start) {
    return text.stripLeading().startsWith(start);
  }
}
