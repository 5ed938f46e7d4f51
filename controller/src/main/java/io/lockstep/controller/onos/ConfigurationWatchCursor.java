package io.lockstep.controller.onos;

import io.lockstep.api.onos.admin.WatchConfigurationsResponse;
import io.lockstep.api.onos.v2.Configuration;
import io.lockstep.api.onos.v2.ConfigurationEvent;
import io.lockstep.api.onos.v2.ConfigurationEvent.EventType;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.security.authorization.AuthorizedState;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Finds changes to configurations by comparing states. A client that falls behind gets only the
 * latest version of each configuration. Used by one thread at a time.
 */
final class ConfigurationWatchCursor implements ListCursor.Updates<WatchConfigurationsResponse> {
  private record Change(EventType type, Target target) {}

  private final Function<State, AuthorizedState> viewer;
  private final Predicate<Target> wanted;

  /** The changes from one comparison, so at most two for each target. */
  private final Queue<Change> changes = new ArrayDeque<>();

  private AuthorizedState seen;

  ConfigurationWatchCursor(
      AuthorizedState start, Function<State, AuthorizedState> viewer, Predicate<Target> wanted) {
    this.seen = start;
    this.viewer = viewer;
    this.wanted = wanted;
  }

  static WatchConfigurationsResponse event(EventType type, Configuration configuration) {
    return WatchConfigurationsResponse.newBuilder()
        .setEvent(ConfigurationEvent.newBuilder().setType(type).setConfiguration(configuration))
        .build();
  }

  @Override
  public @Nullable WatchConfigurationsResponse next(State state) {
    if (changes.isEmpty() && state.version() > seen.state().version()) {
      AuthorizedState now = viewer.apply(state);
      seen.state()
          .targets()
          .changesTo(now.state().targets(), (name, before, after) -> compare(before, after));
      seen = now;
    }
    Change change = changes.poll();
    if (change == null) {
      return null;
    }
    return event(
        change.type,
        change.type == EventType.DELETED
            ? OnosConfigurations.outline(change.target)
            : OnosConfigurations.of(seen, change.target));
  }

  /**
   * The model is part of a configuration's id, so a change of model deletes and creates a
   * configuration.
   */
  private void compare(@Nullable Target before, @Nullable Target after) {
    if (before == null
        || after == null
        || !before.spec().getModel().equals(after.spec().getModel())) {
      note(EventType.DELETED, before);
      note(EventType.CREATED, after);
    } else if (!OnosConfigurations.outline(before).equals(OnosConfigurations.outline(after))) {
      note(EventType.UPDATED, after);
    }
  }

  private void note(EventType type, @Nullable Target target) {
    if (target != null && wanted.test(target)) {
      changes.add(new Change(type, target));
    }
  }
}
