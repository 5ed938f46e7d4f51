package io.lockstep.controller.proof.simulation;

import io.lockstep.api.v1.TransactionType;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.controller.proof.NaiveModel;
import io.lockstep.model.change.Operation;
import io.lockstep.model.tree.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** The transactions that clients have asked for on one device, and what each of them names. */
final class DeviceRequests {
  private final CommitChecker commitChecker;
  private final FakeDevice device;
  private final List<Long> indexes = new ArrayList<>();
  private final Map<Long, TransactionPaths> pathsByIndex = new HashMap<>();

  /**
   * The transactions that are in force, or whose undo has not yet been seen to finish on the
   * device.
   */
  private final Set<Long> live = new TreeSet<>();

  /** The facts that intents owned, displaced or had kept when the device last had no work left. */
  private Set<Path> owned = Set.of();

  DeviceRequests(CommitChecker commitChecker, FakeDevice device) {
    this.commitChecker = commitChecker;
    this.device = device;
  }

  void submitted(long index) {
    indexes.add(index);
    live.add(index);
  }

  /** Called when the device has no work left, so that every finished undo has reached it. */
  void settled(List<Transaction> standing, NaiveIntents intents) {
    live.removeIf(index -> commitChecker.transactions().get(index).isFinished());
    standing.stream()
        .filter(change -> !change.changesIntents())
        .forEach(change -> live.add(change.index()));
    owned = intents.enforced();
  }

  boolean name(Path fact) {
    return owned.contains(fact)
        || live.stream()
            .map(commitChecker.transactions()::get)
            .anyMatch(transaction -> pathsOf(transaction).touches(fact));
  }

  /**
   * The model does not follow an accept, which is worked out from the device, nor a restore past
   * which an earlier transaction aborted.
   */
  boolean leaveOpen(Path fact) {
    List<Transaction> all = transactions();
    return all.stream()
        .anyMatch(
            one ->
                (one.stored().getAccepts()
                        || (one.type() == TransactionType.RESTORE
                            && all.stream().anyMatch(other -> abortedUnder(other, one))))
                    && pathsOf(one).touches(fact));
  }

  private static boolean abortedUnder(Transaction earlier, Transaction restore) {
    return earlier.isFailed()
        && earlier.index() < restore.index()
        && earlier.stored().getFinished() >= restore.stored().getCreated();
  }

  /** The paths of an undo are those of the transactions that it undoes. */
  TransactionPaths pathsOf(Transaction transaction) {
    TransactionPaths known = pathsByIndex.get(transaction.index());
    if (known == null) {
      long refersTo = transaction.stored().getRefersTo();
      List<Operation> operations = new ArrayList<>();
      switch (transaction.type()) {
        case ROLLBACK ->
            operations.addAll(pathsOf(commitChecker.transactions().get(refersTo)).operations());
        case RESTORE ->
            transactions().stream()
                .filter(one -> one.index() > refersTo && one.index() < transaction.index())
                .forEach(one -> operations.addAll(pathsOf(one).operations()));
        case IMPORT -> {}
        case REPAIR ->
            NaiveModel.asked(transaction, device.name())
                .forEach(
                    named -> {
                      operations.add(named);
                      NaiveModel.dropRival(named.path(), operations);
                    });
        default -> operations.addAll(askedOrClaimed(transaction));
      }
      known = TransactionPaths.of(operations);
      pathsByIndex.put(transaction.index(), known);
    }
    return known;
  }

  /** A change of intents may write or release whatever those intents have claimed so far. */
  private List<Operation> askedOrClaimed(Transaction change) {
    if (!change.changesIntents()) {
      return NaiveModel.asked(change, device.name());
    }
    Set<String> named = NaiveIntents.declared(change, device.name()).keySet();
    List<Operation> claimed = new ArrayList<>();
    for (Transaction earlier : transactions()) {
      NaiveIntents.declared(earlier, device.name())
          .forEach(
              (intent, values) -> {
                if (earlier.index() <= change.index() && named.contains(intent)) {
                  claimed.add(Operation.update(Path.ROOT, values.tree()));
                }
              });
    }
    return NaiveModel.withChoices(claimed);
  }

  boolean isClaimedByAnyChange(Path fact) {
    return transactions().stream()
        .anyMatch(one -> one.changesIntents() && pathsOf(one).written().contains(fact));
  }

  /** Whether the model can say what the intents own. */
  boolean followsOwnership() {
    List<Transaction> all = transactions();
    return all.stream()
        .noneMatch(
            one ->
                one.type() == TransactionType.RESTORE
                    && all.stream().anyMatch(other -> abortedUnder(other, one)));
  }

  List<Transaction> transactions() {
    return indexes.stream().map(commitChecker.transactions()::get).toList();
  }
}
