package io.lockstep.controller.metrics;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** Formats enum constants for metric labels and log lines. */
final class MetricLabels {
  private MetricLabels() {}

  static String of(Enum<?> constant) {
    return constant.name().replace("SYNC_STATE_", "").toLowerCase(Locale.ROOT);
  }

  /** Leaves out protobuf's UNRECOGNIZED and UNSPECIFIED constants, which never occur. */
  static <E extends Enum<E>> List<E> meaningful(E[] constants) {
    return Arrays.stream(constants)
        .filter(each -> !each.name().matches("UNRECOGNIZED|.*_UNSPECIFIED"))
        .toList();
  }
}
