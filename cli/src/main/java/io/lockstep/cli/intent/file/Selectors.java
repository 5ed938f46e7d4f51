package io.lockstep.cli.intent.file;

import io.lockstep.api.v1.TargetSpec;
import io.lockstep.controller.core.query.Glob;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;

/** Matches targets by name, glob or label. */
final class Selectors {
  private Selectors() {}

  static List<String> named(SortedMap<String, TargetSpec> fleet, String nameOrGlob) {
    if (Glob.isGlob(nameOrGlob)) {
      return fleet.keySet().stream().filter(name -> Glob.matches(nameOrGlob, name)).toList();
    }
    return fleet.containsKey(nameOrGlob) ? List.of(nameOrGlob) : List.of();
  }

  static boolean has(TargetSpec target, Map<String, String> labels) {
    return target.getLabelsMap().entrySet().containsAll(labels.entrySet());
  }
}
