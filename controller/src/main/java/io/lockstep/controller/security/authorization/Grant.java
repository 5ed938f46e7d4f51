package io.lockstep.controller.security.authorization;

import io.lockstep.controller.core.query.Glob;
import io.lockstep.model.BadInput;
import io.lockstep.model.input.TextPaths;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * A role and its scope. An empty list or map sets no limit.
 *
 * @param targets names or globs, of which a target must match one
 * @param labels the labels that a target must all have
 * @param paths text paths, which may contain wildcards; the role applies at and below them
 */
public record Grant(
    Role role, List<String> targets, Map<String, String> labels, List<String> paths) {
  public Grant {
    targets = List.copyOf(targets);
    labels = Collections.unmodifiableSortedMap(new TreeMap<>(labels));
    paths = List.copyOf(paths);
  }

  public static Grant everywhere(Role role) {
    return new Grant(role, List.of(), Map.of(), List.of());
  }

  /** Refuses an empty path, which would stand for the whole configuration. */
  public Grant checked() throws BadInput {
    for (String path : paths) {
      if (path.isBlank()) {
        throw new BadInput("a grant's path is empty; leave paths out to grant them all");
      }
      TextPaths.parse(path);
    }
    if (role == Role.ADMIN && !paths.isEmpty()) {
      throw new BadInput("an admin manages whole targets; to limit by path, grant writer");
    }
    return this;
  }

  boolean isForEveryTarget() {
    return labels.isEmpty() && (targets.isEmpty() || targets.contains("*"));
  }

  boolean isUnlimited() {
    return isForEveryTarget() && paths.isEmpty();
  }

  boolean isFor(String name, Map<String, String> itsLabels) {
    return (targets.isEmpty() || targets.stream().anyMatch(glob -> Glob.matches(glob, name)))
        && itsLabels.entrySet().containsAll(labels.entrySet());
  }

  @Override
  public String toString() {
    StringBuilder text = new StringBuilder(role.toString());
    if (!paths.isEmpty()) {
      text.append(" of ").append(String.join(", ", paths));
    }
    if (!targets.isEmpty() || !labels.isEmpty()) {
      text.append(" on ").append(targets.isEmpty() ? "targets" : String.join(", ", targets));
    }
    labels.forEach((key, value) -> text.append(" with ").append(key).append('=').append(value));
    return text.toString();
  }
}
