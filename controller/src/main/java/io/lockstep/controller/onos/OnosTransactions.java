package io.lockstep.controller.onos;

import io.lockstep.api.log.StoredTransaction;
import io.lockstep.api.onos.v2.Failure;
import io.lockstep.api.onos.v2.PathValues;
import io.lockstep.api.onos.v2.TransactionAbortPhase;
import io.lockstep.api.onos.v2.TransactionApplyPhase;
import io.lockstep.api.onos.v2.TransactionCommitPhase;
import io.lockstep.api.onos.v2.TransactionInitializePhase;
import io.lockstep.api.onos.v2.TransactionPhaseStatus;
import io.lockstep.api.onos.v2.TransactionPhases;
import io.lockstep.api.onos.v2.TransactionStatus;
import io.lockstep.api.onos.v2.TransactionStrategy;
import io.lockstep.api.onos.v2.TransactionValidatePhase;
import io.lockstep.api.v1.Failure.Cause;
import io.lockstep.api.v1.TransactionType;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.controller.northbound.view.TransactionViews;
import io.lockstep.controller.security.authorization.AuthorizedState;
import java.util.Optional;

/** Converts transactions to onos-config's messages. */
final class OnosTransactions {
  private OnosTransactions() {}

  static io.lockstep.api.onos.v2.Transaction of(AuthorizedState access, Transaction transaction) {
    return asOf(access, transaction, transaction.status());
  }

  /**
   * The transaction as it was when it reached a status. One entry can pass several statuses, so it
   * may be further along by now.
   */
  static io.lockstep.api.onos.v2.Transaction asOf(
      AuthorizedState access,
      Transaction transaction,
      io.lockstep.api.v1.TransactionStatus status) {
    StoredTransaction stored = transaction.stored();
    String id = OnosIds.transaction(access.state(), transaction.index());
    TransactionStatus.State state = state(status);
    boolean ended =
        state == TransactionStatus.State.APPLIED || state == TransactionStatus.State.FAILED;
    var view = io.lockstep.api.onos.v2.Transaction.newBuilder();
    view.setId(id).setIndex(transaction.index()).setUsername(stored.getUser());
    view.getMetaBuilder()
        .setKey(id)
        .setVersion(state.getNumber() + 1L)
        .setRevision(1)
        .setCreated(access.state().timestamp(stored.getCreated()))
        .setUpdated(access.state().timestamp(ended ? stored.getFinished() : stored.getCreated()));
    view.getStrategyBuilder()
        .setSynchronicity(TransactionStrategy.Synchronicity.SYNCHRONOUS)
        .setIsolation(
            transaction.isSerializable()
                ? TransactionStrategy.Isolation.SERIALIZABLE
                : TransactionStrategy.Isolation.DEFAULT);
    TransactionStatus.Builder progress = view.getStatusBuilder().setState(state);
    if (state == TransactionStatus.State.FAILED) {
      progress.setFailure(failure(access, transaction));
    }
    progress.setPhases(phases(access.state(), stored, state, progress.getFailure()));
    if (transaction.type() == TransactionType.ROLLBACK) {
      view.getRollbackBuilder().setRollbackIndex(stored.getRefersTo());
    }
    for (String name : access.targets(transaction)) {
      addProposal(access, transaction, name, view);
    }
    return view.build();
  }

  private static void addProposal(
      AuthorizedState access,
      Transaction transaction,
      String name,
      io.lockstep.api.onos.v2.Transaction.Builder view) {
    long index = transaction.index();
    view.getStatusBuilder().addProposals(OnosIds.proposal(name, index));
    Optional<Transaction.Edits> edits = transaction.edits();
    if (!view.hasRollback() && edits.isPresent()) {
      var values =
          FlatValues.of(access.permissions(transaction, name), edits.get().operations(name), index);
      view.getChangeBuilder().putValues(name, PathValues.newBuilder().putAllValues(values).build());
    }
    Target target = access.state().targetOf(index, name);
    if (target != null && target.stored().getModelAfter() < index) {
      view.getVersionOverridesBuilder().putOverrides(name, OnosIds.model(target.spec().getModel()));
    }
  }

  private static TransactionStatus.State state(io.lockstep.api.v1.TransactionStatus status) {
    return switch (status) {
      case PENDING, UNRECOGNIZED -> TransactionStatus.State.PENDING;
      case VALIDATED -> TransactionStatus.State.VALIDATED;
      case COMMITTED -> TransactionStatus.State.COMMITTED;
      case APPLIED -> TransactionStatus.State.APPLIED;
      case ABORTED -> TransactionStatus.State.FAILED;
    };
  }

  private static Failure failure(AuthorizedState access, Transaction transaction) {
    var failure = TransactionViews.summary(access, transaction).getFailure();
    return Failure.newBuilder()
        .setType(type(failure.getCause()))
        .setDescription(failure.getMessage())
        .build();
  }

  private static Failure.Type type(Cause cause) {
    return switch (cause) {
      case INVALID, DEVICE_REFUSED -> Failure.Type.INVALID;
      case CONFLICT, PREDECESSOR_ABORTED -> Failure.Type.CONFLICT;
      case NOT_PERMITTED -> Failure.Type.FORBIDDEN;
      case CANCELLED -> Failure.Type.CANCELED;
      case TARGET_REMOVED -> Failure.Type.NOT_FOUND;
      case DEADLINE -> Failure.Type.TIMEOUT;
      case CUT_OFF, NO_ROOM -> Failure.Type.UNAVAILABLE;
      case CAUSE_UNSPECIFIED, UNRECOGNIZED -> Failure.Type.UNKNOWN;
    };
  }

  private static TransactionPhases phases(
      State clock, StoredTransaction stored, TransactionStatus.State state, Failure failure) {
    TransactionPhaseStatus atOnce = span(clock, stored.getCreated(), stored.getCreated());
    TransactionPhases.Builder phases = TransactionPhases.newBuilder();
    phases
        .getInitializeBuilder()
        .setStatus(atOnce)
        .setState(TransactionInitializePhase.State.INITIALIZED);
    if (state == TransactionStatus.State.PENDING) {
      return phases.build();
    }
    var validate =
        phases
            .getValidateBuilder()
            .setStatus(atOnce)
            .setState(TransactionValidatePhase.State.VALIDATED);
    boolean failed = state == TransactionStatus.State.FAILED;
    if (failed && Transaction.failedValidation(stored)) {
      validate.setState(TransactionValidatePhase.State.FAILED).setFailure(failure);
    } else if (state != TransactionStatus.State.VALIDATED) {
      phases.getCommitBuilder().setStatus(atOnce).setState(TransactionCommitPhase.State.COMMITTED);
      if (stored.getApplyStarted() != 0) {
        phases.setApply(apply(clock, stored, state, failure));
      }
    }
    if (failed) {
      phases
          .getAbortBuilder()
          .setStatus(span(clock, stored.getAbortStarted(), stored.getFinished()))
          .setState(TransactionAbortPhase.State.ABORTED);
    }
    return phases.build();
  }

  private static TransactionApplyPhase.Builder apply(
      State clock, StoredTransaction stored, TransactionStatus.State state, Failure failure) {
    long start = stored.getApplyStarted();
    TransactionApplyPhase.Builder apply = TransactionApplyPhase.newBuilder();
    return switch (state) {
      case APPLIED ->
          apply
              .setStatus(span(clock, start, stored.getFinished()))
              .setState(TransactionApplyPhase.State.APPLIED);
      case FAILED ->
          apply
              .setStatus(span(clock, start, stored.getAbortStarted()))
              .setState(TransactionApplyPhase.State.FAILED)
              .setFailure(failure);
      default ->
          apply.setStatus(span(clock, start, 0)).setState(TransactionApplyPhase.State.APPLYING);
    };
  }

  private static TransactionPhaseStatus span(State clock, long start, long end) {
    var span = TransactionPhaseStatus.newBuilder().setStart(clock.timestamp(start));
    return (end == 0 ? span : span.setEnd(clock.timestamp(end))).build();
  }
}
