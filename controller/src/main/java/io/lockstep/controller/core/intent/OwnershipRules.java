package io.lockstep.controller.core.intent;

import io.lockstep.api.log.StoredTransaction;
import io.lockstep.api.v1.TransactionType;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.model.change.Claims;
import io.lockstep.model.change.Config;
import io.lockstep.model.change.Ownership;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * Finds what ownership forbids a transaction to do. Messages name no value, which may be secret.
 */
public final class OwnershipRules {
  private static final int NAMES_SHOWN = 3;

  private OwnershipRules() {}

  /** One line for each conflict, in the form "PATH: why". */
  public static List<String> conflicts(
      TargetModel model, Transaction transaction, Config before, Config after) {
    StoredTransaction stored = transaction.stored();
    if (after.ownership().isEmpty()) {
      return List.of();
    }
    if (transaction.changesIntents()) {
      return betweenIntents(model, stored.getIntents().getNamesList(), after.ownership());
    }
    // An undo takes ownership back together with the values, and the rest change no written value.
    if (stored.getForced() || transaction.type() != TransactionType.CHANGE) {
      return List.of();
    }
    SortedMap<Path, List<String>> owners = new TreeMap<>();
    for (String intent : after.ownership().concernedBy(before.root(), after.root())) {
      for (Path path :
          Claims.written(after.ownership().claims(intent), before.root(), after.root())) {
        owners.computeIfAbsent(path, unused -> new ArrayList<>(1)).add(intent);
      }
    }
    List<String> lines = new ArrayList<>();
    owners.forEach(
        (path, intents) ->
            lines.add(
                "%s: %s it; change the intent, or override it with --force (lockstep-force)"
                    .formatted(path, own(intents))));
    return lines;
  }

  /** Such as "intent 'a' owns" or "intents 'a' and 'b' own". */
  static String own(List<String> intents) {
    if (intents.size() == 1) {
      return "intent '" + intents.get(0) + "' owns";
    }
    int shown = Math.min(intents.size() - 1, NAMES_SHOWN);
    int more = intents.size() - shown;
    return "intents '%s' and %s own"
        .formatted(
            String.join("', '", intents.subList(0, shown)),
            more == 1 ? "'" + intents.get(shown) + "'" : more + " more");
  }

  /** Compares each named intent with all that are not named, and with those named before it. */
  private static List<String> betweenIntents(
      TargetModel model, List<String> named, Ownership ownership) {
    Set<String> others = new TreeSet<>(ownership.intents());
    named.forEach(others::remove);
    Branch theirs = ownership.claims(others);
    List<String> lines = new ArrayList<>(0);
    for (String intent : named) {
      Branch ours = ownership.claims(intent);
      if (ours.children().isEmpty()) {
        continue;
      }
      // The merged claims have the right values, but not each intent's order.
      Set<Path> suspects = new TreeSet<>();
      Claims.forEachClash(Path.ROOT, ours, theirs, suspects::add);
      Claims.forEachOrderedList(Path.ROOT, ours, (path, list) -> suspects.add(path));
      for (Path path : suspects) {
        for (String other : others) {
          if (Claims.clash(Trees.find(ours, path), Trees.find(ownership.claims(other), path))) {
            lines.add(
                "%s: the intents '%s' and '%s' give it different %s"
                    .formatted(path, other, intent, path.holdsValue() ? "values" : "orders"));
          }
        }
      }
      for (Path path :
          others.isEmpty() ? List.<Path>of() : model.displaced(theirs, Path.ROOT, ours)) {
        List<String> owners = ownership.owners(path).stream().filter(others::contains).toList();
        lines.add(
            "%s: %s it, and intent '%s' sets another case of its choice"
                .formatted(path, own(owners), intent));
      }
      others.add(intent);
      theirs = (Branch) Trees.merge(theirs, ours);
    }
    return lines;
  }
}
