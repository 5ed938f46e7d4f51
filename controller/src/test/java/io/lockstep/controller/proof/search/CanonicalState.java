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
 * Reduces a state to a canonical form, without the parts that only grow or only inform: terms,
 * revisions, versions, events, keys and failure messages. The core only compares a term or a
 * revision with the current one, and {@link World} tracks that comparison. So states with the same
 * canonical form behave alike, and their number is finite.
 */
record CanonicalState(
    List<StoredMember> members, List<Target> targets, List<Transaction> transactions) {
  /** Stands for any transaction that has aborted and left nothing behind. */
  private static final Transaction GONE =
      Transaction.withoutProposals(StoredTransaction.getDefaultInstance());

  /** Interns the parts of states to save memory, since most states share most of them. */
  private static final Interner<Target> TARGETS = Interners.newWeakInterner();

  private static final Interner<Transaction> TRANSACTIONS = Interners.newWeakInterner();

  static CanonicalState of(State state) {
    List<Transaction> transactions = new ArrayList<>();
    for (long index = 1; index <= state.lastTransaction(); index++) {
      transactions.add(TRANSACTIONS.intern(of(state, state.require(index))));
    }
    return new CanonicalState(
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
