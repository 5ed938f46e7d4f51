package io.lockstep.controller.core.state;

import io.lockstep.api.v1.Event;
import io.lockstep.api.v1.Event.IntentChanged;
import io.lockstep.model.change.Claims;
import io.lockstep.model.change.Config;
import io.lockstep.model.tree.Node.Branch;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** Derives the events about intents from a change of a target's committed values. */
final class IntentEvents {
  private IntentEvents() {}

  /**
   * One event for each intent whose claims have changed, or the paths at which it is overridden.
   *
   * @param transaction the cause of the change, or 0
   */
  static List<Event> between(String target, Config before, Config after, long transaction) {
    if (before.ownership().isEmpty() && after.ownership().isEmpty()) {
      return List.of();
    }
    Set<String> intents = new TreeSet<>(after.ownership().concernedBy(before.root(), after.root()));
    intents.addAll(before.ownership().differingFrom(after.ownership()));
    List<Event> events = new ArrayList<>(0);
    for (String intent : intents) {
      if (hasChanged(intent, before, after)) {
        IntentChanged.Builder change =
            IntentChanged.newBuilder()
                .setIntent(intent)
                .setTarget(target)
                .setState(stateOf(intent, after))
                .setTransaction(transaction);
        events.add(Event.newBuilder().setIntent(change).build());
      }
    }
    return events;
  }

  private static boolean hasChanged(String intent, Config before, Config after) {
    Branch was = before.ownership().claims(intent);
    Branch is = after.ownership().claims(intent);
    return !Claims.areEqual(was, is)
        || !Claims.overridden(before, intent).equals(Claims.overridden(after, intent));
  }

  private static IntentChanged.State stateOf(String intent, Config config) {
    if (!config.ownership().has(intent)) {
      return IntentChanged.State.RELEASED;
    }
    return Claims.overridden(config, intent).isEmpty()
        ? IntentChanged.State.IN_EFFECT
        : IntentChanged.State.OVERRIDDEN;
  }
}
