package io.lockstep.cli.intent.file;

import com.google.common.collect.ImmutableMap;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.cli.files.FileError;
import io.lockstep.cli.files.FileNode;
import io.lockstep.model.Limits;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;

/** The values of the names while one intent is rendered for one target, and what that has cost. */
final class Scope {
  private static final int MAX_ITERATIONS = 1_000_000;

  private final Map<String, Object> values = new HashMap<>();
  private int iterations;
  private long nodes;
  private long characters;

  Scope(TargetSpec target, FileNode variables) {
    values.put(Names.VARS, CelValues.of(variables));
    values.put(
        Names.TARGET,
        ImmutableMap.of(
            "name", target.getName(),
            "address", target.getAddress(),
            "model", target.getModel(),
            "labels", new TreeMap<>(target.getLabelsMap())));
  }

  Map<String, ?> values() {
    return values;
  }

  /** Starts one iteration of a loop. No name hides another, so nothing is restored afterwards. */
  void iterate(String name, Object item, int line) throws FileError {
    if (++iterations > MAX_ITERATIONS) {
      throw new FileError(line, Limits.over(MAX_ITERATIONS, "iterations of \"for\" on one target"));
    }
    values.put(name, item);
  }

  /** Counts one rendered node, with the characters of its text. */
  void count(int line, int length) throws FileError {
    characters += length;
    if (++nodes > Limits.VALUE_NODES) {
      throw new FileError(line, Limits.over(Limits.VALUE_NODES, "values for one target"));
    }
    if (characters > Limits.SET_BYTES) {
      throw new FileError(line, Limits.overBytes(Limits.SET_BYTES, "for one target"));
    }
  }
}
