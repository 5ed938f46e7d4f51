package io.lockstep.controller.proof.simulation;

import static io.lockstep.controller.proof.Promise.CONSISTENCY;
import static io.lockstep.controller.proof.Promise.NO_HARM;

import io.lockstep.api.v1.TransactionType;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.controller.proof.FlatConfig;
import io.lockstep.controller.proof.NaiveModel;
import io.lockstep.controller.proof.Promise;
import io.lockstep.model.change.Config;
import io.lockstep.model.change.Footprint;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.Ownership;
import io.lockstep.model.change.Subtrees;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Value;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * Says what one device may hold when others edit it too, and checks each Set against that. It sees
 * the device itself and what clients asked for, and nothing of what Lockstep believes.
 *
 * <p>A fact that a standing change decides has that change's value, unless someone has edited it
 * since. Any other fact has the value that others last gave it. Only an edit that met a transaction
 * on the same fact, between its request and the end of its undo, leaves a choice of two values.
 */
final class DeviceModel {
  static final String ABSENT = "(absent)";

  /**
   * A change that was not Lockstep's.
   *
   * @param after the latest transaction at that time
   * @param contested the facts that a live transaction named at that time
   */
  private record Edit(Map<Path, String> facts, long after, Set<Path> contested, boolean restart) {}

  private final CommitChecker commitChecker;
  private final FakeDevice device;
  final DeviceRequests requests;
  private final List<Edit> edits = new ArrayList<>();

  // The stated limits of the promises.
  private final List<Path> excused = new ArrayList<>();
  private final List<Path> owedAgain = new ArrayList<>();
  private final Set<Path> rewritten = new TreeSet<>();
  private final Set<Path> writtenLate = new TreeSet<>();
  private final List<Path> editedLists = new ArrayList<>();
  private int failedReads;
  private boolean wentBlind;

  DeviceModel(CommitChecker commitChecker, FakeDevice device) {
    this.commitChecker = commitChecker;
    this.device = device;
    this.requests = new DeviceRequests(commitChecker, device);
  }

  int edits() {
    return edits.size();
  }

  void edited(FlatConfig before, FlatConfig after, List<Operation> operations) {
    if (!requests.transactions().isEmpty()) {
      editedLists.addAll(Footprint.of(operations));
    }
    add(before, after, false);
  }

  void restarted(FlatConfig before, FlatConfig after) {
    add(before, after, true);
  }

  private void add(FlatConfig before, FlatConfig after, boolean restart) {
    Map<Path, String> facts = changed(before, after);
    // An edit inside a list entry also claims the entry itself, whoever created it.
    after
        .facts()
        .forEach(
            (path, value) -> {
              if (Subtrees.standsAlone(path) && facts.keySet().stream().anyMatch(path::covers)) {
                facts.put(path, value);
              }
            });
    Set<Path> contested = new TreeSet<>(facts.keySet());
    contested.removeIf(fact -> !isNamed(fact));
    edits.add(new Edit(facts, commitChecker.latest().lastTransaction(), contested, restart));
  }

  /** Excuses paths whose restore the device refused, which Lockstep reported. */
  void excuse(List<Path> paths) {
    excused.addAll(paths);
  }

  /** Lockstep repairs a Set that may have arrived late, with the values that it knows. */
  void isOwedAgain(List<Path> paths) {
    owedAgain.addAll(paths);
  }

  /** A master gives up after two reads in a row have failed. */
  void wasRead(boolean shown) {
    failedReads = shown ? 0 : failedReads + 1;
    wentBlind |= failedReads >= 2;
  }

  /** If a late Set's value is read before the Set is reported, it counts as an outside edit. */
  void wasAdopted() {
    excused.addAll(writtenLate);
  }

  /** Requires that a Set has changed nothing but what a transaction named. */
  void wasSet(FlatConfig before, FlatConfig after, long term, int editsSeen) {
    Set<Path> changed = changed(before, after).keySet();
    Target target = commitChecker.latest().targets().get(device.name());
    if (target == null || term != target.term()) {
      writtenLate.addAll(changed);
    }
    List<Edit> unseen = edits.subList(Math.min(editsSeen, edits.size()), edits.size());
    for (Edit edit : unseen) {
      // The outside edit came between the read and the Set.
      changed.stream().filter(edit.facts::containsKey).forEach(excused::add);
    }
    for (Path fact : changed) {
      NO_HARM.require(
          isNamed(fact) || isExcused(fact),
          () ->
              "a Set changes %s on %s, which no transaction names".formatted(fact, device.name()));
    }
    List<Path> was = bystanders(before, after);
    List<Path> is = bystanders(after, before);
    NO_HARM.require(
        was.equals(is) || !unseen.isEmpty(),
        () -> "a Set puts %s on %s in the order %s".formatted(was, device.name(), is));
  }

  /**
   * The entries of user-ordered lists that both configurations have and no transaction named, in
   * the order of the first configuration.
   */
  private List<Path> bystanders(FlatConfig config, FlatConfig other) {
    return config.orderedEntries().stream()
        .filter(
            entry -> other.orderedEntries().contains(entry) && !isNamed(entry) && !isExcused(entry))
        .toList();
  }

  /** Checks a device that has no work left, and its intended configuration, against the model. */
  void settled(Config config) {
    FlatConfig committed = FlatConfig.of(config.root());
    String name = device.name();
    List<Transaction> standing = NaiveModel.standing(name, requests.transactions(), any -> true);
    FlatConfig asked = NaiveModel.expected(FlatConfig.EMPTY, name, standing);
    NaiveIntents intents = new NaiveIntents(name, standing, requests);
    requireOwnership(intents, config.ownership());
    Map<Path, String> intent = asked.map(device.view::spell).facts();
    Map<Path, String> held = device.running().facts();
    Map<Path, String> known = committed.map(device.view::spell).facts();
    Set<Path> facts = new TreeSet<>(held.keySet());
    facts.addAll(intent.keySet());
    facts.addAll(known.keySet());
    edits.forEach(edit -> facts.addAll(edit.facts.keySet()));
    intents.claims().values().forEach(claims -> facts.addAll(claims.keySet()));
    for (Path fact : facts) {
      if (isOrder(fact) || isExcused(fact) || requests.leaveOpen(fact)) {
        continue;
      }
      if (intents.follows(fact)) {
        requireDecision(fact, intents, held.getOrDefault(fact, ABSENT));
        continue;
      }
      Transaction decider =
          standing.stream()
              .filter(change -> !change.changesIntents() && requests.pathsOf(change).decides(fact))
              .reduce((a, b) -> b)
              .orElse(null);
      Set<String> allowed =
          decider == null ? othersValues(fact) : editsSince(decider.index(), true, fact);
      if (decider != null) {
        allowed.add(intent.getOrDefault(fact, ABSENT));
        String value = known.getOrDefault(fact, ABSENT);
        CONSISTENCY.require(
            intent.containsKey(fact)
                ? value.equals(intent.get(fact))
                : allowed.contains(value) || everHeld(fact).contains(value),
            () -> "the committed configuration of %s has %s = %s".formatted(name, fact, value));
      }
      allowed.addAll(unseenLeftovers(fact));
      if (isBlind(fact) && device.registration.getConfirms() && !intent.containsKey(fact)) {
        // A device that takes a commit back by itself also brings back what Lockstep never saw.
        allowed.addAll(everHeld(fact));
      }
      String value = held.getOrDefault(fact, ABSENT);
      (decider == null ? NO_HARM : CONSISTENCY)
          .require(
              allowed.contains(value) || (isBlind(fact) && !fact.holdsValue()),
              () ->
                  "device %s has %s = %s in place of one of %s"
                      .formatted(name, fact, value, allowed));
    }
    Map<Path, String> expected = NaiveModel.expected(device.startup(), name, standing).facts();
    expected.keySet().removeIf(requests::isClaimedByAnyChange);
    requireOrders(expected, held);
    // An abort with nothing to restore ends at once, though its own Set may still be on its way.
    if (device.setsInFlight == 0) {
      requests.settled(standing, intents);
    }
    rewritten.addAll(owedAgain);
    owedAgain.clear();
    writtenLate.clear();
  }

  private void requireOwnership(NaiveIntents intents, Ownership ownership) {
    Map<String, Map<Path, String>> claims = new TreeMap<>();
    ownership
        .intents()
        .forEach(name -> claims.put(name, FlatConfig.of(ownership.claims(name)).facts()));
    Promise.OWNERSHIP.require(
        (claims.equals(intents.claims()) || !requests.followsOwnership())
            && (!claims.isEmpty() || ownership.isEmpty()),
        () -> "%s has %s in place of %s".formatted(device.name(), ownership, intents.claims()));
  }

  /** Checks a fact that an intent owns, or once owned. */
  private void requireDecision(Path fact, NaiveIntents intents, String held) {
    NaiveIntents.Decision decision = intents.decide(fact);
    if (decision.equals(NaiveIntents.Decision.OPEN) || (isBlind(fact) && !fact.holdsValue())) {
      return;
    }
    boolean theirs = decision.equals(NaiveIntents.Decision.THEIRS);
    Set<String> allowed =
        theirs ? othersValues(fact) : editsSince(decision.index(), decision.enforced(), fact);
    if (!theirs) {
      allowed.add(decision.value());
      allowed.add(device.view.spell(fact, new Value.Text(decision.value())).text());
    }
    allowed.addAll(unseenLeftovers(fact));
    if (!decision.enforced() && NaiveIntents.rival(fact) != null) {
      // An intent that finds its case written already sends nothing, so it corrects no drift.
      edits.stream()
          .filter(edit -> edit.contested.contains(fact))
          .forEach(edit -> allowed.add(edit.facts.get(fact)));
    }
    if (isBlind(fact) && (theirs || decision.value().equals(ABSENT))) {
      allowed.addAll(everHeld(fact));
    }
    commitChecker.count(theirs ? "returned fact compared" : "owned fact compared");
    (theirs ? NO_HARM : CONSISTENCY)
        .require(
            allowed.contains(held),
            () ->
                "device %s has %s = %s in place of one of %s, by %s"
                    .formatted(device.name(), fact, held, allowed, decision));
  }

  /** A user-ordered list that only Lockstep writes has exactly the order that was asked for. */
  private void requireOrders(Map<Path, String> expected, Map<Path, String> held) {
    expected.forEach(
        (list, order) -> {
          if (isOrder(list)
              && !isBlind(list)
              && !device.view.masks()
              && !isExcused(list)
              && !requests.leaveOpen(list)
              && !overlaps(editedLists, list)) {
            CONSISTENCY.require(
                order.equals(held.get(list)),
                () ->
                    "device %s has %s = %s in place of %s"
                        .formatted(device.name(), list, held.get(list), order));
          }
        });
  }

  /**
   * The values that outside edits may have given a fact since the change that decides it was
   * requested.
   */
  private Set<String> editsSince(long change, boolean enforced, Path fact) {
    Set<String> values = new TreeSet<>();
    // Nothing shows that a device has lost a secret, or what it holds beyond its model.
    boolean survivesRestart =
        (fact.equals(DeviceView.SECRET) && device.view.hides())
            || DeviceView.isBeyondTheModel(fact);
    for (Edit edit : edits) {
      if (edit.after >= change
          && edit.facts.containsKey(fact)
          && (!edit.restart || survivesRestart || !enforced)) {
        values.add(edit.facts.get(fact));
      }
    }
    return values;
  }

  /** The values that a fact may have which no standing change decides. */
  private Set<String> othersValues(Path fact) {
    Set<String> values = new TreeSet<>(Set.of(ABSENT));
    long since = 0;
    for (Edit edit : edits) {
      if (edit.facts.containsKey(fact)) {
        if (!edit.contested.contains(fact)) {
          values.clear();
          since = edit.after;
        }
        values.add(edit.facts.get(fact));
      }
    }
    // These transactions restore a value that Lockstep saw earlier.
    boolean older = overlaps(rewritten, fact) || overlaps(owedAgain, fact);
    for (Transaction transaction : requests.transactions()) {
      older |=
          transaction.index() > since
              && requests.pathsOf(transaction).touches(fact)
              && (isBlind(fact) || goesFurtherBack(transaction));
    }
    return older ? everHeld(fact) : values;
  }

  /**
   * Nothing shows whether a device took a value that it hides. A secret is taken back once it was
   * acknowledged; any other only within that term.
   */
  private Set<String> unseenLeftovers(Path fact) {
    Set<String> values = new TreeSet<>();
    for (Transaction one : requests.transactions()) {
      if (device.view.hides()
          && device.view.conceals(fact)
          && device.view.readable()
          && (one.isFailed() || !fact.equals(DeviceView.SECRET))) {
        requests
            .pathsOf(one)
            .operations()
            .forEach(
                each ->
                    values.add(
                        FlatConfig.EMPTY.after(List.of(each)).facts().getOrDefault(fact, ABSENT)));
      }
    }
    return values;
  }

  private boolean goesFurtherBack(Transaction transaction) {
    return transaction.type() == TransactionType.RESTORE
        || transaction.type() == TransactionType.REPAIR;
  }

  private Set<String> everHeld(Path fact) {
    Set<String> values = new TreeSet<>();
    if (isBlind(fact)
        || !edits.get(0).facts.containsKey(fact)
        || overlaps(rewritten, fact)
        || overlaps(owedAgain, fact)) {
      values.add(ABSENT);
    }
    edits.stream().map(edit -> edit.facts.get(fact)).filter(Objects::nonNull).forEach(values::add);
    return values;
  }

  private boolean isBlind(Path fact) {
    return wentBlind || device.view.conceals(fact);
  }

  private boolean isExcused(Path fact) {
    return overlaps(excused, fact);
  }

  private boolean isNamed(Path fact) {
    return overlaps(owedAgain, fact) || requests.name(fact);
  }

  private static boolean isOrder(Path fact) {
    return fact.last().name().isList() && !fact.last().isEntry();
  }

  private static boolean overlaps(Collection<Path> paths, Path fact) {
    return paths.stream().anyMatch(path -> path.covers(fact) || fact.covers(path));
  }

  private static Map<Path, String> changed(FlatConfig before, FlatConfig after) {
    Map<Path, String> was = before.facts();
    Map<Path, String> changed = new TreeMap<>(after.facts());
    was.keySet().forEach(path -> changed.putIfAbsent(path, ABSENT));
    changed
        .entrySet()
        .removeIf(fact -> isOrder(fact.getKey()) || fact.getValue().equals(was.get(fact.getKey())));
    return changed;
  }
}
