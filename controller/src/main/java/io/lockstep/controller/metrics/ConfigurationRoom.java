package io.lockstep.controller.metrics;

import io.lockstep.controller.core.retention.ConfigurationLimit;
import io.lockstep.controller.core.state.State;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Shows how close the fleet's configuration is to its limit, in two gauges and a warning. It runs
 * under the {@link StateMonitor}'s lock.
 */
final class ConfigurationRoom {
  private static final Logger LOG = LoggerFactory.getLogger(OperatorLog.class);
  private static final int WARNING_PERCENT = 75;

  /** Lower than the warning's level, so that a size near that level does not repeat the warning. */
  private static final int CLEARED_PERCENT = 70;

  private long used;
  private double room = Double.NaN;
  private boolean warned;

  void register(MeterRegistry registry) {
    Gauge.builder("lockstep.configuration.bytes", () -> used)
        .description("The estimated heap of the fleet's configuration")
        .register(registry);
    Gauge.builder("lockstep.configuration.limit.bytes", () -> room)
        .description("The size past which the configuration cannot grow")
        .register(registry);
  }

  void update(State state) {
    used = state.heapUsage().configuration().total();
    ConfigurationLimit limit = ConfigurationLimit.of(state).orElse(null);
    room = limit == null ? Double.NaN : limit.bytes();
    long percent = limit == null ? 0 : 100 * used / limit.bytes();
    if (limit != null && percent >= WARNING_PERCENT && !warned) {
      LOG.atWarn()
          .addKeyValue("event", "configuration_filling")
          .addKeyValue("member", limit.node())
          .log(
              "The fleet's configuration takes {}% of the {} that node {} allows, past which"
                  + " changes are refused; give the nodes a larger heap",
              percent, ConfigurationLimit.text(limit.bytes()), limit.node());
    }
    warned = percent >= (warned ? CLEARED_PERCENT : WARNING_PERCENT);
  }
}
