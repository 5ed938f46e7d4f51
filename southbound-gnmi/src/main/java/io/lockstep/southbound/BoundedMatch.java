package io.lockstep.southbound;

import java.util.concurrent.CancellationException;
import java.util.regex.Pattern;

/** Gives up on a regular expression that backtracks so much that it would stall an event loop. */
final class BoundedMatch implements CharSequence {
  private static final int MAX_STEPS = 5_000_000;

  private final String text;
  private int steps;

  private BoundedMatch(String text) {
    this.text = text;
  }

  /** Whether the pattern occurs in the text. False if the search took too many steps. */
  static boolean find(Pattern pattern, String text) {
    try {
      return pattern.matcher(new BoundedMatch(text)).find();
    } catch (CancellationException | StackOverflowError tooCostly) {
      return false;
    }
  }

  @Override
  public char charAt(int index) {
    if (++steps > MAX_STEPS) {
      throw new CancellationException();
    }
    return text.charAt(index);
  }

  @Override
  public int length() {
    return text.length();
  }

  @Override
  public CharSequence subSequence(int start, int end) {
    return text.subSequence(start, end);
  }

  @Override
  public String toString() {
    return text;
  }
}
