package io.lockstep.controller.proof;

import io.lockstep.api.v1.Event;
import io.lockstep.api.v1.Event.IntentChanged;
import io.lockstep.controller.core.state.State;
import io.lockstep.model.change.Config;
import io.lockstep.model.tree.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** Checks the events about intents, by comparing plain maps of facts. */
final class IntentEventChecker {
  /** An intent on a target: its facts, and those of them that the committed values lack. */
  private record Standing(Map<Path, String> claims, Set<Path> overridden) {}

  private IntentEventChecker() {}

  /** Requires one event for each intent that has changed on a target, and no other. */
  @SuppressWarnings("ReferenceEquality")
  static void check(State before, State after, List<Event> written) {
    List<String> due = new ArrayList<>();
    before
        .targets()
        .changesTo(
            after.targets(),
            (name, was, is) -> {
              Config from = was == null ? Config.EMPTY : was.committed();
              Config to = is == null ? Config.EMPTY : is.committed();
              if (from != to) {
                addDue(name, from, to, due);
              }
            });
    List<String> told =
        written.stream()
            .filter(Event::hasIntent)
            .map(Event::getIntent)
            .map(event -> event.getTarget() + " " + event.getIntent() + " " + event.getState())
            .toList();
    Promise.OUTBOX.require(told.equals(due), () -> "events " + told + " in place of " + due);
  }

  private static void addDue(String target, Config from, Config to, List<String> due) {
    Set<String> intents = new TreeSet<>(from.ownership().intents());
    intents.addAll(to.ownership().intents());
    for (String intent : intents) {
      Standing now = standing(to, intent);
      if (!now.equals(standing(from, intent))) {
        IntentChanged.State state =
            now.claims.isEmpty()
                ? IntentChanged.State.RELEASED
                : now.overridden.isEmpty()
                    ? IntentChanged.State.IN_EFFECT
                    : IntentChanged.State.OVERRIDDEN;
        due.add(target + " " + intent + " " + state);
      }
    }
  }

  private static Standing standing(Config config, String intent) {
    FlatConfig claimed = FlatConfig.of(config.ownership().claims(intent));
    FlatConfig committed = FlatConfig.of(config.root());
    Map<Path, String> claims = claimed.facts();
    Map<Path, String> held = committed.facts();
    Set<Path> overridden = new TreeSet<>();
    claims.forEach(
        (fact, value) -> {
          if (fact.last().name().isList() && !fact.last().isEntry()) {
            if (!common(fact, claimed, committed).equals(common(fact, committed, claimed))) {
              overridden.add(fact);
            }
          } else if (claims.keySet().stream().filter(fact::covers).count() == 1
              && !value.equals(held.get(fact))) {
            overridden.add(fact);
          }
        });
    return new Standing(claims, overridden);
  }

  private static List<Path> common(Path list, FlatConfig one, FlatConfig other) {
    return one.orderedEntries().stream()
        .filter(entry -> list.covers(entry) && other.orderedEntries().contains(entry))
        .toList();
  }
}
