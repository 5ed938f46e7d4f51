package io.lockstep.cli.files;

import java.util.List;

/** A value in a YAML or JSON file, with the line on which it begins. */
sealed interface Item {
  int line();

  /**
   * @param text as it was typed, without its quotes
   * @param literal whether it is one of JSON's numbers or booleans
   */
  record Scalar(int line, String text, boolean literal) implements Item {}

  record Nothing(int line) implements Item {}

  record Sequence(int line, List<Item> items) implements Item {}

  /** No two members have the same name. */
  record Mapping(int line, List<Member> members) implements Item {}

  record Member(int line, String name, Item value) {}
}
