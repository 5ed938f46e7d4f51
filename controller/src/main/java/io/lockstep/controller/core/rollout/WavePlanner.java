package io.lockstep.controller.core.rollout;

import io.lockstep.api.log.Result;
import io.lockstep.api.log.TargetNames;
import io.lockstep.api.v1.RolloutOptions;
import io.lockstep.api.v1.WaveSize;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.state.State;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeMap;
import java.util.TreeSet;

/** Divides a rollout's targets into waves, in the order of their names. */
public final class WavePlanner {
  /** Keeps a share such as 7% of 100, which is a little over 7 in binary, from rounding up to 8. */
  private static final double ROUNDING_SLACK = 1e-9;

  private WavePlanner() {}

  public static List<TargetNames> waves(State state, List<String> targets, RolloutOptions options)
      throws Refused {
    NavigableSet<String> left = new TreeSet<>(targets);
    List<TargetNames> waves = new ArrayList<>();
    while (!left.isEmpty()) {
      NavigableSet<String> wave = new TreeSet<>();
      if (waves.isEmpty() && !options.getSpreadBy().isEmpty()) {
        wave.addAll(oneOfEach(state, left, options.getSpreadBy()));
        left.removeAll(wave);
      }
      WaveSize size = options.getWaves(Math.min(waves.size(), options.getWavesCount() - 1));
      long count = count(size, targets.size());
      while (wave.size() < count && !left.isEmpty()) {
        wave.add(left.pollFirst());
      }
      waves.add(TargetNames.newBuilder().addAllNames(wave).build());
    }
    return waves;
  }

  private static long count(WaveSize size, int all) {
    return Math.max(
        1,
        size.hasCount()
            ? Integer.toUnsignedLong(size.getCount())
            : (long) Math.ceil(all * size.getPercent() / 100 - ROUNDING_SLACK));
  }

  /** The first target with each value of a label. Targets without the label are not among them. */
  private static Collection<String> oneOfEach(State state, Collection<String> targets, String label)
      throws Refused {
    Map<String, String> byValue = new TreeMap<>();
    for (String name : targets) {
      String value = state.targets().require(name).spec().getLabelsMap().get(label);
      if (value != null) {
        byValue.putIfAbsent(value, name);
      }
    }
    if (byValue.isEmpty()) {
      throw new Refused(
          Result.Refusal.INVALID_ARGUMENT,
          "none of the change's targets has the label '%s' (--spread-by)".formatted(label));
    }
    return byValue.values();
  }
}
