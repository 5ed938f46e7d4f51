package io.lockstep.model;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Lengths of time as people write them: 250ms, 30s, 5m, 1h30m, 7d. */
public final class Durations {
  private static final Pattern PART = Pattern.compile("(\\d{1,6}(?:\\.\\d{1,3})?)(ms|s|m|h|d)");
  private static final Map<String, Long> MILLIS =
      Map.of("ms", 1L, "s", 1_000L, "m", 60_000L, "h", 3_600_000L, "d", 86_400_000L);

  private Durations() {}

  public static Optional<Duration> parse(String text) {
    if (text.equals("0")) {
      return Optional.of(Duration.ZERO);
    }
    Matcher part = PART.matcher(text);
    Duration total = Duration.ZERO;
    int at = 0;
    do {
      if (!part.region(at, text.length()).lookingAt()) {
        return Optional.empty();
      }
      long unit = requireNonNull(MILLIS.get(part.group(2)));
      total = total.plusMillis(Math.round(Double.parseDouble(part.group(1)) * unit));
      at = part.end();
    } while (at < text.length());
    return Optional.of(total);
  }

  public static String format(Duration duration) {
    long millis = duration.toMillis();
    if (millis < 1_000) {
      return millis + "ms";
    }
    if (millis < 60_000) {
      long tenths = millis % 1_000 / 100;
      return millis / 1_000 + (tenths == 0 ? "s" : "." + tenths + "s");
    }
    return part(duration.toHours(), "h")
        + part(duration.toMinutesPart(), "m")
        + part(duration.toSecondsPart(), "s");
  }

  private static String part(long count, String unit) {
    return count == 0 ? "" : count + unit;
  }
}
