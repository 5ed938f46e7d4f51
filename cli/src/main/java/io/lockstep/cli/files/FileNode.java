package io.lockstep.cli.files;

import java.util.List;

/** A value in a YAML or JSON file, with the line on which it begins. */
sealed interface FileNode {
  int line();

  /**
   * @param text as it was typed, without its quotes
   * @param literal whether it is one of JSON's numbers or booleans
   */
  record Scalar(int line, String text, boolean literal) implements FileNode {}

  record Nothing(int line) implements FileNode {}

  record Sequence(int line, List<FileNode> items) implements FileNode {}

  /** No two members have the same name. */
  record Mapping(int line, List<Member> members) implements FileNode {}

  record Member(int line, String name, FileNode value) {}
}
