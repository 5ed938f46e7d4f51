package io.lockstep.controller.core.query;

import java.util.function.IntConsumer;

/** Patterns for the names of targets. */
public final class Glob {
  private Glob() {}

  /** Whether a name fits a pattern in which * stands for any text and ? for one character. */
  public static boolean matches(String glob, String name) {
    return matches(glob, name, steps -> {});
  }

  /**
   * @param cost is told how many characters were compared
   */
  public static boolean matches(String glob, String name, IntConsumer cost) {
    int steps = 0;
    int at = 0;
    int star = -1;
    int resume = 0;
    for (int i = 0; i < name.length(); steps++) {
      if (at < glob.length() && glob.charAt(at) == '*') {
        star = at++;
        resume = i;
      } else if (at < glob.length()
          && (glob.charAt(at) == '?' || glob.charAt(at) == name.charAt(i))) {
        at++;
        i++;
      } else if (star >= 0) {
        at = star + 1;
        i = ++resume;
      } else {
        cost.accept(steps);
        return false;
      }
    }
    for (; at < glob.length() && glob.charAt(at) == '*'; at++) {
      steps++;
    }
    cost.accept(steps);
    return at == glob.length();
  }

  public static boolean isGlob(String text) {
    return text.contains("*") || text.contains("?");
  }
}
