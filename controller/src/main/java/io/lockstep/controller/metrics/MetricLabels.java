package io.lockstep.controller.metrics;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** Enum constants as the words of metrics and log lines. */
final class MetricLabels {
  private MetricLabels() {}

  static String of(Enum<?> constant) {
    return constant.name().replace("SYNC_STATE_", "").toLowerCase(Locale.ROOT);
  }

  /** Without the two that protobuf needs and that never occur. */
  static <E extends Enum<E>> List<E> meaningful(E[] constants) {
    return Arrays.stream(constants)
        .filter(each -> !each.name().matches("UNRECOGNIZED|.*_UNSPECIFIED"))
        .toList();
  }
}
