package io.lockstep.controller.core.retention;

import io.lockstep.api.log.StoredMember;
import io.lockstep.controller.core.state.ConfigurationSize;
import io.lockstep.controller.core.state.State;
import java.util.Comparator;
import java.util.Optional;
import java.util.function.BooleanSupplier;

/**
 * The limit on the size of the fleet's configuration. Every node holds all of it, so the limit is
 * that of the member with the least room, whichever node leads and whether or not the member is up.
 */
public record ConfigurationLimit(String node, long bytes) {
  /** A remembered deletion takes at most about this many times the heap of an unpacked leaf. */
  private static final int DELETION_FACTOR = 16;

  /** Empty while no member has reported its room, which older releases do not. */
  public static Optional<ConfigurationLimit> of(State state) {
    return state.members().values().stream()
        .filter(member -> member.getConfigurationBytes() > 0)
        .min(Comparator.comparingLong(StoredMember::getConfigurationBytes))
        .map(member -> new ConfigurationLimit(member.getId(), member.getConfigurationBytes()));
  }

  /**
   * Why there is no room for the result of a request, or empty if there is.
   *
   * @param onlyDeletes whether the request does nothing but delete. The sizes cannot tell, because
   *     a packed entry can grow by a few bytes when it loses a leaf.
   */
  public static Optional<String> objectionToRequest(
      State before, State after, BooleanSupplier onlyDeletes) {
    ConfigurationSize was = before.heapUsage().configuration();
    ConfigurationSize is = after.heapUsage().configuration();
    ConfigurationLimit limit = is.total() <= was.total() ? null : of(after).orElse(null);
    if (limit == null || is.total() <= limit.bytes) {
      return Optional.empty();
    }
    boolean adds = is.values() > was.values() && !onlyDeletes.getAsBoolean();
    // Deletes of absent paths are remembered too, and must not be a way around the limit. Other
    // deletes are judged by unpacked sizes, since a leaf of a packed entry frees almost nothing.
    boolean fits =
        !adds
            && (is.total() <= limit.withMargin()
                || is.total() - was.total()
                    <= DELETION_FACTOR * -ConfigurationSize.unpackedGrowth(before, after));
    return fits ? Optional.empty() : Optional.of(limit.explain(is));
  }

  /**
   * Why the values that were read from a device cannot be kept, or empty if they can. The change
   * that needs them has been accepted, so they may go into the margin.
   */
  public static Optional<String> objectionToFindings(State before, State after) {
    ConfigurationSize is = after.heapUsage().configuration();
    return is.total() <= before.heapUsage().configuration().total()
        ? Optional.empty()
        : of(after)
            .filter(limit -> is.total() > limit.withMargin())
            .map(limit -> limit.explain(is));
  }

  private long withMargin() {
    return bytes + bytes / 8;
  }

  private String explain(ConfigurationSize size) {
    return "the fleet's configuration would be %s over the %s of heap that node %s allows; delete some, or give the nodes a larger heap or --configuration-share"
        .formatted(text(size.total() - bytes), text(bytes), node);
  }

  /** An amount of memory, rounded up. */
  public static String text(long bytes) {
    return bytes < (10 << 20)
        ? ((bytes + 1023) >> 10) + " KiB"
        : ((bytes + (1 << 20) - 1) >> 20) + " MiB";
  }
}
