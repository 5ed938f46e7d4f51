package io.lockstep.southbound.probe;

import io.lockstep.model.tree.Path;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;

/**
 * One way to read one path, which a probe may try.
 *
 * @param settings dialect settings by name
 * @param cost how unusual the attempt is; cheaper ones are tried first
 */
record ReadAttempt(Map<String, String> settings, Path path, int cost) {
  ReadAttempt with(String setting, String value, int extraCost) {
    Map<String, String> more = new TreeMap<>(settings);
    more.put(setting, value);
    return new ReadAttempt(more, path, cost + extraCost);
  }

  ReadAttempt at(Path other) {
    return new ReadAttempt(settings, other, cost);
  }

  String get(String setting) {
    return Objects.requireNonNull(settings.get(setting), setting);
  }

  boolean has(String setting, String value) {
    return value.equals(settings.get(setting));
  }
}
