package io.lockstep.controller.proof.search;

import com.google.common.collect.Interner;
import com.google.common.collect.Interners;
import io.lockstep.api.log.StoredMember;
import io.lockstep.api.log.StoredProposal;
import io.lockstep.api.log.StoredTarget;
import io.lockstep.api.log.StoredTransaction;
import io.lockstep.api.v1.TransactionStatus;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.model.tree.SortedTree;
import java.util.ArrayList;
import java.util.List;

/**
 * What is left of a state without all that only grows or only informs: terms, revisions, versions,
 * events, keys and the wording of failures. The core only ever compares a term or a revision with
 * the current one, and {@link World} remembers just that, so two states with the same canon have
 * the same future, and there are only so many.
 */
record Canon(List<StoredMember> members, List<Target> targets, List<Transaction> transactions) {
  /** One that has aborted and left nothing. */
  private static final Transaction GONE = Transaction.bare(StoredTransaction.getDefaultInstance());

  /** Most states share most parts. */
  private static final Interner<Target> TARGETS = Interners.newWeakInterner();

  private static final Interner<Transaction> TRANSACTIONS = Interners.newWeakInterner();

  static Canon of(State state) {
    List<Transaction> transactions = new ArrayList<>();
    for (long index = 1; index <= state.lastTransaction(); index++) {
      transactions.add(TRANSACTIONS.intern(of(state, state.require(index))));
    }
    return new Canon(
        List.copyOf(state.members().values()),
        state.targets().values().stream().map(target -> TARGETS.intern(of(target))).toList(),
        transactions);
  }

  private static Target of(Target target) {
    StoredTarget.Builder stored =
        target.stored().toBuilder()
            .setAppliedTerm(target.stored().getAppliedTerm() == target.term() ? 1 : 0)
            .clearCommittedTerm()
            .clearRevision()
            .clearOwedRevision()
            .clearRestoreRefusal()
            .clearDifferences();
    stored.getMastershipBuilder().clearTerm();
    return new Target(
        stored.build(),
        target.settled(),
        target.window(),
        target.queue(),
        target.serializable(),
        target.owed(),
        target.found());
  }

  private static Transaction of(State state, Transaction transaction) {
    if (transaction.status() == TransactionStatus.ABORTED
        && transaction.proposals().values().stream().noneMatch(StoredProposal::getStanding)) {
      return GONE;
    }
    SortedTree<String, StoredProposal> proposals = SortedTree.empty();
    for (StoredProposal proposal : transaction.proposals().values()) {
      boolean firstTry =
          !transaction.isFailed()
              && proposal.getApplied() == 0
              && proposal.getDispatchedTerm()
                  == state.targets().require(proposal.getTarget()).term();
      proposals =
          proposals.put(
              proposal.getTarget(),
              proposal.toBuilder()
                  .clearAppliedTerm()
                  .setDispatchedTerm(firstTry ? 1 : 0)
                  .clearFailure()
                  .clearWarnings()
                  .build());
    }
    StoredTransaction.Builder stored =
        transaction.stored().toBuilder().clearFailure().clearKey().clearApplyStarted();
    if (transaction.isFinished()) {
      stored.clearIsolation();
    }
    return new Transaction(
        stored.build(), proposals, transaction.waiting(), transaction.failed(), 0);
  }
}
