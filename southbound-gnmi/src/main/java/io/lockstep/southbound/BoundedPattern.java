package io.lockstep.southbound;

import java.util.concurrent.CancellationException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A Java regular expression that gives up when it backtracks so much that it would stall an event
 * loop. Java's matcher has no limit of its own, so the text counts how often it is read. A pattern
 * can also backtrack without reading, so an empty lookahead, which asks for the text's length,
 * follows each of its choices.
 */
final class BoundedPattern {
  private static final int MAX_STEPS = 5_000_000;
  private static final String PROBE = "(?=)";

  private static final Pattern TOKEN =
      Pattern.compile(
          String.join(
              "|",
              "\\\\Q.*?(?:\\\\E|\\z)|\\\\[pPxNb]\\{[^}]*}|\\\\c?.",
              "(?<set>\\[\\^?]?)",
              "\\(\\?[a-zA-Z-]*\\)|\\(\\?",
              "(?<repeat>(?:[*+?]|\\{(?<least>\\d*)[^}]*})[?+]?)",
              "."),
          Pattern.DOTALL);

  private final Pattern pattern;

  /** A probe stands for the repetitions before it, which may have read nothing either. */
  private final long probeSteps;

  /** Throws {@link java.util.regex.PatternSyntaxException} if the text is no regular expression. */
  BoundedPattern(String text, int flags) {
    // Compile the text as given first, so that an error describes what the user wrote.
    String valid = Pattern.compile(text, flags).pattern();
    StringBuilder probed = new StringBuilder();
    long mostRepeated = 0;
    int openSets = 0;
    Matcher token = TOKEN.matcher(valid);
    for (int at = 0; token.region(at, valid.length()).lookingAt(); ) {
      boolean repeats = token.group("repeat") != null;
      // Inside a set these characters stand for themselves, and must not swallow its bracket.
      int end = openSets > 0 && (repeats || valid.charAt(at) == '(') ? at + 1 : token.end();
      String piece = valid.substring(at, end);
      at = end;
      if (token.group("set") != null || openSets > 0) {
        openSets += token.group("set") != null ? 1 : piece.equals("]") ? -1 : 0;
        probed.append(piece);
      } else if (repeats) {
        String least = token.group("least");
        mostRepeated = Math.max(mostRepeated, least == null ? 0 : Long.parseLong("0" + least));
        probed.append(piece).append(PROBE);
      } else {
        probed.append(piece.equals(")") ? PROBE : "").append(piece);
      }
    }
    pattern = Pattern.compile(probed.toString(), flags);
    probeSteps = 1 + mostRepeated / 4;
  }

  /** Whether the pattern occurs in the text. False if the search took too many steps. */
  boolean find(String text) {
    try {
      return pattern.matcher(new CountedText(text)).useTransparentBounds(true).find();
    } catch (CancellationException | StackOverflowError tooCostly) {
      return false;
    }
  }

  private final class CountedText implements CharSequence {
    private final String text;
    private long steps;

    CountedText(String text) {
      this.text = text;
    }

    @Override
    public char charAt(int index) {
      count(1);
      return text.charAt(index);
    }

    @Override
    public int length() {
      count(probeSteps);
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

    private void count(long more) {
      steps += more;
      if (steps > MAX_STEPS) {
        throw new CancellationException();
      }
    }
  }
}
