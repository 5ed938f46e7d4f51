package io.lockstep.model.schema;

import java.util.Collection;
import java.util.Locale;
import java.util.stream.IntStream;

/** Finds the name that a typo was meant to be. */
public final class TypoHints {
  private TypoHints() {}

  /** The end of a message, as in {@code ; did you mean "mtu"?}, or nothing if no name is near. */
  public static String hint(String typed, Collection<String> names) {
    String nearest = null;
    int least = Math.min(3, 1 + typed.length() / 4) + 1;
    for (String name : names) {
      if (Math.abs(name.length() - typed.length()) <= least) {
        int distance = distance(typed.toLowerCase(Locale.ROOT), name.toLowerCase(Locale.ROOT));
        if (distance < least
            || (distance == least && nearest != null && name.compareTo(nearest) < 0)) {
          least = distance;
          nearest = name;
        }
      }
    }
    return nearest == null ? "" : "; did you mean \"" + nearest + "\"?";
  }

  /** Insertions, deletions, substitutions and swaps of neighbours. */
  private static int distance(String a, String b) {
    int[] older = new int[b.length() + 1];
    int[] old = IntStream.rangeClosed(0, b.length()).toArray();
    for (int i = 1; i <= a.length(); i++) {
      int[] row = new int[b.length() + 1];
      row[0] = i;
      for (int j = 1; j <= b.length(); j++) {
        int substitution = old[j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        row[j] = Math.min(substitution, Math.min(old[j], row[j - 1]) + 1);
        if (i > 1
            && j > 1
            && a.charAt(i - 1) == b.charAt(j - 2)
            && a.charAt(i - 2) == b.charAt(j - 1)) {
          row[j] = Math.min(row[j], older[j - 2] + 1);
        }
      }
      older = old;
      old = row;
    }
    return old[b.length()];
  }
}
