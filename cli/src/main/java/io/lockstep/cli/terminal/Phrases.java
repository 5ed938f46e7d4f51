package io.lockstep.cli.terminal;

import com.google.protobuf.Timestamp;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Formats the counts, times and lists that many commands print. */
public final class Phrases {
  /** The most names that are listed in full. A longer list ends in "and N more". */
  private static final int NAMES_SHOWN = 4;

  private Phrases() {}

  /** As in "1 target" and "2 targets". */
  public static String count(long count, String noun) {
    return count + " " + noun + (count == 1 ? "" : "s");
  }

  public static String abbreviatedList(List<String> names) {
    if (names.size() <= NAMES_SHOWN) {
      return String.join(", ", names);
    }
    int shown = NAMES_SHOWN - 1;
    return String.join(", ", names.subList(0, shown)) + " and " + (names.size() - shown) + " more";
  }

  public static String orDash(String text) {
    return text.isEmpty() ? "-" : text;
  }

  public static String lower(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', ' ');
  }

  /** As in "role=leaf,site=ams". */
  public static String pairs(Map<String, String> pairs) {
    return new TreeMap<>(pairs)
        .entrySet().stream()
            .map(pair -> pair.getKey() + "=" + pair.getValue())
            .collect(Collectors.joining(","));
  }

  /** In UTC, to the millisecond; empty if the time is not set. */
  public static String time(Timestamp time) {
    return time.equals(Timestamp.getDefaultInstance()) ? "" : instant(time).toString();
  }

  /** In UTC, to the second, so that a column of times is aligned. */
  public static String timeToSecond(Timestamp time) {
    return time(time.toBuilder().clearNanos().build());
  }

  public static Duration between(Timestamp start, Timestamp end) {
    return Duration.between(instant(start), instant(end));
  }

  /** Compares the numbers in names by value, so that leaf-2 comes before leaf-10. */
  public static Comparator<String> naturalOrder() {
    Pattern digits = Pattern.compile("\\d+");
    return Comparator.<String, String>comparing(
            name ->
                digits
                    .matcher(name)
                    .replaceAll(
                        run -> "0".repeat(Math.max(0, 20 - run.group().length())) + run.group()))
        .thenComparing(Comparator.naturalOrder());
  }

  private static Instant instant(Timestamp time) {
    return Instant.ofEpochSecond(time.getSeconds(), time.getNanos());
  }
}
