package io.lockstep.controller.proof.simulation;

import static io.lockstep.controller.proof.Promise.OWNERSHIP;
import static io.lockstep.controller.proof.simulation.DeviceModel.ABSENT;

import io.lockstep.api.log.IntentChange;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.controller.proof.FlatConfig;
import io.lockstep.controller.proof.NaiveModel;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.OperationReader;
import io.lockstep.model.change.Subtrees;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * A reference model of ownership on one target. It follows one fact at a time through the standing
 * changes, as they were requested, and shares nothing with the core's trees, priors or inverses. An
 * aborted or undone change is simply not among them.
 */
final class NaiveIntents {
  /**
   * Who gave a fact its value.
   *
   * @param index the transaction, or 0 if the value is whatever others made it
   * @param enforced false if synchronization does not bring the value back
   */
  record Decision(long index, String value, boolean enforced) {
    static final Decision THEIRS = new Decision(0, "", false);

    /** The model does not follow the fact. */
    static final Decision OPEN = new Decision(-1, "", false);
  }

  /**
   * A standing change.
   *
   * @param claims each intent's facts after the change
   */
  private record Step(
      Transaction change,
      TransactionPaths plain,
      Map<Path, String> written,
      Set<String> named,
      Map<String, Map<Path, String>> claims) {}

  private final String target;
  private final List<Step> steps = new ArrayList<>();
  private Map<String, Map<Path, String>> claims = Map.of();

  NaiveIntents(String target, List<Transaction> standing, DeviceRequests requests) {
    this.target = target;
    for (Transaction change : standing) {
      Map<String, FlatConfig> declared = declared(change, target);
      claims = new TreeMap<>(claims);
      declared.forEach((intent, values) -> claims.put(intent, values.facts()));
      claims.values().removeIf(Map::isEmpty);
      TransactionPaths plain =
          change.changesIntents() ? TransactionPaths.of(List.of()) : requests.pathsOf(change);
      Map<Path, String> written = FlatConfig.EMPTY.after(plain.operations()).facts();
      steps.add(new Step(change, plain, written, declared.keySet(), claims));
    }
  }

  /** What a change says each intent is to own. Empty for any other transaction. */
  static Map<String, FlatConfig> declared(Transaction change, String target) {
    Map<String, FlatConfig> declared = new TreeMap<>();
    if (change.changesIntents()) {
      for (Operation each :
          OperationReader.read(change.proposal(target).getRequestedOperations(), 0)) {
        if (each.node() instanceof Node.Branch values) {
          declared.put(each.path().last().name().local(), FlatConfig.of(values));
        }
      }
    }
    return declared;
  }

  /** Each intent's facts after the last change. */
  Map<String, Map<Path, String>> claims() {
    return claims;
  }

  /** The facts that Lockstep may still write because of an intent. */
  Set<Path> enforced() {
    Set<Path> facts = new TreeSet<>();
    steps.forEach(step -> step.claims.values().forEach(each -> facts.addAll(each.keySet())));
    facts.addAll(facts.stream().map(NaiveIntents::rival).filter(Objects::nonNull).toList());
    facts.removeIf(
        fact -> {
          Decision decision = decide(fact);
          return !decision.enforced
              && !decision.equals(Decision.OPEN)
              && claim(claims.values(), fact) == null;
        });
    return facts;
  }

  /** Whether a standing change has ever claimed a fact, or displaced it by a claim. */
  boolean follows(Path fact) {
    return steps.stream().anyMatch(step -> claim(step.claims.values(), fact) != null);
  }

  /** Also requires that no standing change has broken a rule of ownership at this fact. */
  Decision decide(Path fact) {
    Decision now = Decision.THEIRS;
    Decision before = Decision.THEIRS;
    String owned = null;
    boolean open = false;
    for (Step step : steps) {
      long index = step.change.index();
      IntentChange options = step.change.stored().getIntents();
      if (step.plain.decides(fact)) {
        Decision next = new Decision(index, step.written.getOrDefault(fact, ABSENT), true);
        requireForced(step.change, fact, owned, now, next);
        // Whether a forced case of a choice, or a forced entry, outlives the intent is left open.
        open |= owned != null && (!fact.holdsValue() || rival(fact) != null);
        now = next;
      }
      String claim = claim(step.claims.values(), fact);
      String named = claim(step.named.stream().map(step.claims::get).toList(), fact);
      if (owned == null && claim != null) {
        before = now;
      }
      if (named != null && options.getAdopt()) {
        before = new Decision(index, ABSENT, false);
      }
      if (named != null && !(now.enforced && now.value.equals(named))) {
        // A case that is displaced without ever having been seen is not deleted for good.
        now = new Decision(index, named, !named.equals(ABSENT));
      } else if (owned != null && claim == null) {
        boolean stays = options.getKeep() || !now.value.equals(owned);
        // An entry may stay for what is in it, which the facts in it show.
        open |= !fact.holdsValue() && !stays && before.index != 0 && before.value.equals(ABSENT);
        open |= !fact.holdsValue() && hasStayingContent(step, fact);
        now = stays ? now : before;
      }
      owned = claim;
    }
    return open ? Decision.OPEN : now;
  }

  /** Whether an earlier step has put a value in an entry that may stay without any owner. */
  private boolean hasStayingContent(Step release, Path entry) {
    return steps.subList(0, steps.indexOf(release)).stream()
        .anyMatch(step -> step.change.stored().getIntents().getKeep() || step.plain.touches(entry));
  }

  private void requireForced(
      Transaction change, Path fact, String owned, Decision now, Decision next) {
    boolean touchesOwned =
        owned != null
            && !owned.equals(ABSENT)
            && !now.value.equals(ABSENT)
            && (fact.holdsValue() || next.value.equals(ABSENT));
    OWNERSHIP.require(
        !touchesOwned || change.stored().getForced() || change.stored().getAccepts(),
        () -> "%d writes the owned %s on %s unforced".formatted(change.index(), fact, target));
  }

  /**
   * The value that some intents give a fact. It is ABSENT if they claim the other case of the
   * fact's choice, and null if they leave the fact alone.
   */
  private String claim(Collection<Map<Path, String>> intents, Path fact) {
    Set<String> values = new TreeSet<>();
    Path rival = rival(fact);
    for (Map<Path, String> facts : intents) {
      if (facts != null && facts.containsKey(fact)) {
        // Intents may each order their own entries of one list.
        values.add(fact.holdsValue() || Subtrees.standsAlone(fact) ? facts.get(fact) : "ordered");
      } else if (facts != null && rival != null && facts.containsKey(rival)) {
        values.add(ABSENT);
      }
    }
    OWNERSHIP.require(
        values.size() <= 1, () -> "intents on %s give %s %s".formatted(target, fact, values));
    return values.stream().findFirst().orElse(null);
  }

  /** The leaf in the other case of a leaf's choice, or null. */
  static Path rival(Path fact) {
    List<Operation> rivals = new ArrayList<>();
    NaiveModel.dropRival(fact, rivals);
    return rivals.isEmpty() ? null : rivals.get(0).path();
  }
}
