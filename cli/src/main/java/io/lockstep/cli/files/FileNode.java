package io.lockstep.cli.files;

import java.util.List;

/** A value in a YAML or JSON file, with the line on which it begins. */
public sealed interface FileNode {
  int line();

  /** How a scalar was written. */
  enum Form {
    /** In quotes, or as a block of lines. */
    QUOTED,
    /** Without quotes, in YAML or CSV. */
    PLAIN,
    /** After a YAML tag, such as {@code !!str} or a lone {@code !}. */
    TAGGED,
    /** One of JSON's numbers or booleans. */
    LITERAL
  }

  /**
   * @param text as it was typed, without its quotes
   */
  record Scalar(int line, String text, Form form) implements FileNode {}

  record Nothing(int line) implements FileNode {}

  record Sequence(int line, List<FileNode> items) implements FileNode {}

  /** No two members have the same name. */
  record Mapping(int line, List<Member> members) implements FileNode {}

  record Member(int line, String name, FileNode value) {}
}
