package io.lockstep.controller.northbound.view;

import com.google.common.cache.CacheBuilder;
import com.google.common.cache.CacheLoader;
import com.google.common.cache.LoadingCache;
import io.lockstep.controller.core.intent.Priors;
import io.lockstep.controller.security.authorization.TargetPermissions;
import io.lockstep.model.change.Claims;
import io.lockstep.model.change.Config;
import io.lockstep.model.tree.Path;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * How much an intent owns on one target.
 *
 * @param transaction the latest transaction that gave the intent one of these values
 */
record IntentTotals(int leaves, List<Path> overridden, long transaction) {
  /**
   * The totals of whole configurations, by their identity. A dashboard asks for those of the fleet
   * twice a second, and few configurations change in between.
   */
  private static final LoadingCache<Config, Map<String, IntentTotals>> WHOLE =
      CacheBuilder.newBuilder()
          .weakKeys()
          .build(CacheLoader.from(config -> new ConcurrentHashMap<>()));

  /** Counts only what the caller may read. */
  static IntentTotals of(Config config, String intent, TargetPermissions permissions) {
    return permissions.hasFullAccess()
        ? WHOLE
            .getUnchecked(config)
            .computeIfAbsent(intent, name -> count(config, name, permissions))
        : count(config, intent, permissions);
  }

  private static IntentTotals count(Config config, String intent, TargetPermissions permissions) {
    LongSummaryStatistics writers = new LongSummaryStatistics();
    Claims.forEach(
        Path.ROOT,
        config.ownership().claims(intent),
        (path, claim) -> {
          if (permissions.canRead(path)) {
            writers.accept(Priors.writerOf(path, claim));
          }
        });
    return new IntentTotals(
        (int) writers.getCount(),
        Claims.overridden(config, intent).stream().filter(permissions::canRead).toList(),
        writers.getMax());
  }
}
