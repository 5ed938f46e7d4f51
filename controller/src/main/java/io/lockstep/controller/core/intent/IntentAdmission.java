package io.lockstep.controller.core.intent;

import io.lockstep.api.log.Command;
import io.lockstep.api.log.Result;
import io.lockstep.api.log.StoredTransaction;
import io.lockstep.api.v1.TransactionType;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Transaction;
import java.util.Collections;
import java.util.List;

/**
 * A node leaves out of a change of intents the targets that need nothing. The leader checks here
 * that no transaction since then may have made one of them need it.
 */
public final class IntentAdmission {
  private IntentAdmission() {}

  /** Throws the refusal that makes the node work the change out again. */
  public static void requireCurrent(State state, Command.Submit submit) throws Refused {
    if (!submit.hasPlannedAfter()) {
      return;
    }
    for (long index = submit.getPlannedAfter() + 1; index <= state.lastTransaction(); index++) {
      if (mayAffect(state, index, submit.getIntents().getNamesList())) {
        throw new Refused(
            Result.Refusal.ABORTED,
            "transaction %d changed these intents or their leaves while the request was worked out; try again"
                .formatted(index));
      }
    }
  }

  /** Records on a new transaction what the rules of ownership need to know about it. */
  public static void describe(
      State state, Command.Submit submit, StoredTransaction.Builder transaction) {
    transaction.setForced(submit.getForce() && submit.getType() == TransactionType.CHANGE);
    if (submit.hasIntents()) {
      transaction.setIntents(submit.getIntents());
    }
    if (submit.getType() == TransactionType.ROLLBACK) {
      StoredTransaction change = state.require(submit.getRefersTo()).stored();
      if (change.hasIntents()) {
        transaction.getIntentsBuilder().addAllNames(change.getIntents().getNamesList());
      }
    }
  }

  /** Whether a transaction may change what intents claim, or the values that they own. */
  public static boolean mayAffect(State state, long index, List<String> intents) {
    Transaction transaction = state.transaction(index);
    if (transaction == null) {
      return true;
    }
    StoredTransaction stored = transaction.stored();
    return !transaction.isFailed()
        && (stored.getForced()
            || stored.getMigrates()
            || transaction.type() == TransactionType.RESTORE
            || !Collections.disjoint(stored.getIntents().getNamesList(), intents)
            || (transaction.type() == TransactionType.ROLLBACK
                && mayAffect(state, stored.getRefersTo(), intents)));
  }
}
