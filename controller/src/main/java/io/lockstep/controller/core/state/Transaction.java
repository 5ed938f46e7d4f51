package io.lockstep.controller.core.state;

import io.lockstep.api.log.StoredProposal;
import io.lockstep.api.log.StoredTransaction;
import io.lockstep.api.v1.Isolation;
import io.lockstep.api.v1.Phase;
import io.lockstep.api.v1.PhaseState;
import io.lockstep.api.v1.TransactionStatus;
import io.lockstep.api.v1.TransactionType;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.OperationReader;
import io.lockstep.model.change.OwnershipTransition;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.SortedTree;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A transaction with its proposals, by target name.
 *
 * @param waiting how many proposals are still in progress in the current phase
 * @param failed how many proposals have failed in the current phase
 * @param operationBytes the total size of the proposals' operations and inverses
 */
public record Transaction(
    StoredTransaction stored,
    SortedTree<String, StoredProposal> proposals,
    int waiting,
    int failed,
    long operationBytes) {

  /**
   * Operations up to this size per target are never trimmed: the limit on the history's length
   * bounds their memory well enough.
   */
  public static final int SMALL_BYTES = 2 << 10;

  /** The fixed heap cost of one proposal, including its share of the transaction's objects. */
  private static final int PROPOSAL_BYTES = 400;

  /**
   * An unfinished transaction also holds its operations as trees, which are several times larger.
   */
  private static final int UNFINISHED_FACTOR = 8;

  /** A transaction without proposals. */
  public static Transaction withoutProposals(StoredTransaction stored) {
    return new Transaction(stored, SortedTree.empty(), 0, 0, 0);
  }

  static Transaction of(StoredTransaction stored, List<StoredProposal> proposals) {
    Transaction transaction = withoutProposals(stored);
    StoredProposal latest = StoredProposal.getDefaultInstance();
    for (StoredProposal proposal : proposals) {
      latest = SharedOperations.restore(latest, proposal);
      transaction = transaction.with(latest);
    }
    return transaction;
  }

  public long index() {
    return stored.getIndex();
  }

  public TransactionType type() {
    return stored.getType();
  }

  public Phase phase() {
    return stored.getPhase();
  }

  public PhaseState state() {
    return stored.getState();
  }

  public TransactionStatus status() {
    return stored.getStatus();
  }

  public List<String> targets() {
    return proposals.keys();
  }

  public StoredProposal proposal(String target) {
    return proposals.require(target);
  }

  /** The estimated heap usage. */
  public long bytes() {
    return isFinished()
        ? (long) PROPOSAL_BYTES * proposals.size() + operationBytes
        : bytesUnfinished(proposals.size(), operationBytes);
  }

  public static long bytesUnfinished(int targets, long operationBytes) {
    return (long) PROPOSAL_BYTES * targets + UNFINISHED_FACTOR * operationBytes;
  }

  /** The size of its operations and inverses if they are large, or else 0. */
  public long bulk() {
    return operationBytes > (long) SMALL_BYTES * proposals.size() ? operationBytes : 0;
  }

  public boolean isSerializable() {
    return stored.getIsolation() == Isolation.SERIALIZABLE;
  }

  public boolean isFinished() {
    return status() == TransactionStatus.APPLIED || status() == TransactionStatus.ABORTED;
  }

  /** Whether it has aborted, or is bound to. */
  public boolean isFailed() {
    return phase() == Phase.ABORT || state() == PhaseState.FAILED || failed > 0;
  }

  /** Whether a transaction failed in Validate, and so was never committed. */
  public static boolean failedValidation(StoredTransaction stored) {
    return switch (stored.getFailure().getCause()) {
      case INVALID, CONFLICT -> true;
      case NOT_PERMITTED -> stored.getApplyStarted() == 0;
      default -> false;
    };
  }

  /** Whether it expresses an operator's intent, and so can be rolled back. */
  public boolean isChange() {
    return type() == TransactionType.CHANGE || type() == TransactionType.RESTORE;
  }

  /** Whether it is the rollback with which a rollout undoes one of its waves. */
  public boolean undoesWave() {
    return type() == TransactionType.ROLLBACK && stored.getRollout() != 0;
  }

  /** Whether it applies or removes intents. */
  public boolean changesIntents() {
    return type() == TransactionType.CHANGE && stored.hasIntents();
  }

  /** Whether it only records what its devices hold: an import, or an accept of drift. */
  public boolean sendsNothing() {
    return type() == TransactionType.IMPORT || stored.getAccepts();
  }

  /** Whether the transaction has finished this phase on all its targets. */
  public boolean hasFinished(Phase phase) {
    return switch (phase) {
      case INITIALIZE -> phase() != Phase.INITIALIZE || state() == PhaseState.COMPLETE;
      case VALIDATE -> status() != TransactionStatus.PENDING;
      case COMMIT -> status() == TransactionStatus.COMMITTED || isFinished();
      case APPLY, ABORT, UNRECOGNIZED -> isFinished();
    };
  }

  /**
   * The writer recorded on the leaves that this transaction sets: its index, negated for an import.
   */
  public long writer() {
    return type() == TransactionType.IMPORT ? -index() : index();
  }

  /** The operations and inverses of a validated transaction that has not been trimmed. */
  public static final class Edits {
    private final Transaction transaction;

    private Edits(Transaction transaction) {
      this.transaction = transaction;
    }

    public List<Operation> operations(String target) {
      StoredProposal proposal = transaction.proposal(target);
      return OperationReader.read(
          proposal.hasEffectiveOperations()
              ? proposal.getEffectiveOperations()
              : proposal.getRequestedOperations(),
          transaction.writer());
    }

    /**
     * What the transaction touches in ownership. For a change of intents that is all that they
     * claim on the target, changed or not.
     */
    public List<Path> ownershipFootprint(String target) {
      List<Path> paths = OwnershipTransition.footprint(operations(target));
      paths.addAll(OwnershipTransition.footprint(inverse(target)));
      if (transaction.changesIntents()) {
        paths.addAll(
            OwnershipTransition.footprint(
                OperationReader.read(transaction.proposal(target).getRequestedOperations(), 0)));
      }
      return paths;
    }

    public List<Operation> inverse(String target) {
      return OperationReader.read(transaction.proposal(target).getInverseOperations(), 0);
    }
  }

  /**
   * The transaction's edits, or empty if they were trimmed: dropped from a large finished
   * transaction to save memory. Code that reads the history must handle both cases.
   */
  public Optional<Edits> edits() {
    return stored.getTrimmed() ? Optional.empty() : Optional.of(new Edits(this));
  }

  /** Short for the {@linkplain #pinnedEdits pinned} operations on a target. */
  public List<Operation> operations(String target) {
    return pinnedEdits().operations(target);
  }

  /** Short for the {@linkplain #pinnedEdits pinned} inverse on a target. */
  public List<Operation> inverse(String target) {
    return pinnedEdits().inverse(target);
  }

  /**
   * The edits of a transaction that pruning never trims, such as one that is unfinished or in a
   * window. For any other, use {@link #edits}.
   */
  public Edits pinnedEdits() {
    return edits()
        .orElseThrow(
            () ->
                new IllegalStateException(
                    "transaction " + index() + " has no operations any more"));
  }

  Transaction trimmed() {
    return new Transaction(
        stored.toBuilder().setTrimmed(true).build(),
        proposals.map(
            proposal ->
                proposal.toBuilder()
                    .clearRequestedOperations()
                    .clearEffectiveOperations()
                    .clearInverseOperations()
                    .clearMisfitOperations()
                    .clearWritablePaths()
                    .build()),
        waiting,
        failed,
        0);
  }

  Transaction with(UnaryOperator<StoredTransaction.Builder> change) {
    return new Transaction(
        change.apply(stored.toBuilder()).build(), proposals, waiting, failed, operationBytes);
  }

  Transaction withProposalsInItsPhase() {
    SortedTree<String, StoredProposal> entered =
        proposals.map(
            proposal ->
                proposal.toBuilder().setPhase(phase()).setState(PhaseState.IN_PROGRESS).build());
    return new Transaction(stored, entered, entered.size(), 0, operationBytes);
  }

  Transaction with(StoredProposal proposal) {
    StoredProposal old = proposals.get(proposal.getTarget());
    return new Transaction(
        stored,
        proposals.put(proposal.getTarget(), proposal),
        waiting - count(old, PhaseState.IN_PROGRESS) + count(proposal, PhaseState.IN_PROGRESS),
        failed - count(old, PhaseState.FAILED) + count(proposal, PhaseState.FAILED),
        operationBytes - operationBytes(old) + operationBytes(proposal));
  }

  private static long operationBytes(@Nullable StoredProposal proposal) {
    return proposal == null
        ? 0
        : (long) proposal.getRequestedOperations().size()
            + proposal.getEffectiveOperations().size()
            + proposal.getInverseOperations().size()
            + proposal.getWritablePaths().size()
            + proposal.getMisfitOperations().size();
  }

  private static int count(@Nullable StoredProposal proposal, PhaseState state) {
    return proposal != null && proposal.getState() == state ? 1 : 0;
  }
}
