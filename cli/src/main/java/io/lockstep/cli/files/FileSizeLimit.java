package io.lockstep.cli.files;

import io.lockstep.model.Limits;

/** Enforces the size limits on one file. A YAML alias counts as everything that it expands to. */
public final class FileSizeLimit {
  /** Each leaf takes two items in a file: a name and a value. */
  static final int MAX_ITEMS = 2 * Limits.VALUE_NODES;

  private long items;
  private long characters;

  long items() {
    return items;
  }

  long characters() {
    return characters;
  }

  void add(int line, long moreItems, long moreCharacters) throws FileError {
    items += moreItems;
    characters += moreCharacters;
    if (items > MAX_ITEMS) {
      throw new FileError(
          line, Limits.over(MAX_ITEMS, "names and values in a file, with aliases written out"));
    }
    if (characters > Limits.SET_BYTES) {
      throw new FileError(
          line, Limits.overBytes(Limits.SET_BYTES, "in a file, with aliases written out"));
    }
  }

  public static void requireDepth(int line, int depth) throws FileError {
    if (depth > Limits.NESTING_DEPTH) {
      throw new FileError(line, Limits.over(Limits.NESTING_DEPTH, "levels of nesting"));
    }
  }
}
