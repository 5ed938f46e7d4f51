package io.lockstep.cli.terminal;

import java.util.Locale;
import java.util.Optional;

/** Parses the words that people write for yes and no. */
public final class BooleanWords {
  private BooleanWords() {}

  public static Optional<Boolean> parse(String word) {
    return switch (word.strip().toLowerCase(Locale.ROOT)) {
      case "true", "yes", "y", "on", "1" -> Optional.of(true);
      case "false", "no", "n", "off", "0" -> Optional.of(false);
      default -> Optional.empty();
    };
  }
}
