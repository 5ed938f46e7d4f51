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
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * Finds what ownership forbids a transaction to do. Messages name no value, which may be secret.
 */
public final class OwnershipRules {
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
    for (String intent : after.ownership().intents()) {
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
    return intents.size() == 1
        ? "intent '" + intents.get(0) + "' owns"
        : "intents '" + String.join("' and '", intents) + "' own";
  }

  /** Compares each named intent with all that are not named, and with those named before it. */
  private static List<String> betweenIntents(
      TargetModel model, List<String> named, Ownership ownership) {
    List<String> others = new ArrayList<>(ownership.intents());
    others.removeAll(named);
    Branch theirs = ownership.claims(others);
    List<String> lines = new ArrayList<>(0);
    for (String intent : named) {
      Branch ours = ownership.claims(intent);
      if (ours.children().isEmpty()) {
        continue;
      }
      for (String other : others) {
        Claims.forEachClash(
            Path.ROOT,
            ours,
            ownership.claims(other),
            path ->
                lines.add(
                    "%s: the intents '%s' and '%s' give it different %s"
                        .formatted(path, other, intent, path.holdsValue() ? "values" : "orders")));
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
