package io.lockstep.controller.core;

import com.google.protobuf.ByteString;
import io.lockstep.api.log.LogRecord;
import io.lockstep.api.log.StoredModel;
import io.lockstep.api.v1.TransactionType;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.model.change.Config;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.OperationReader;
import io.lockstep.model.change.OperationWriter;
import io.lockstep.model.change.Resend;
import io.lockstep.model.change.Transition;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Works out what a proposal does to a configuration, whether that is valid, and its inverse. */
final class Validation {
  private static final int VIOLATIONS_SHOWN = 20;

  private final Models models;

  /** The result that a proposal would have, with the violations that it would add. */
  record Finding(Config after, LogRecord.Verdict verdict, List<String> violations) {
    boolean isValid() {
      return violations.isEmpty();
    }

    String explain(String target) {
      return Validation.explain(target, violations);
    }
  }

  Validation(Models models) {
    this.models = models;
  }

  Finding of(State state, Transaction transaction, Target target, Config before) {
    Transaction change =
        transaction.type() == TransactionType.ROLLBACK
            ? state.transaction(transaction.stored().getRefersTo())
            : null;
    return of(
        state,
        transaction,
        target,
        before,
        change == null || change.isTrimmed() ? null : change.inverse(target.name()));
  }

  /**
   * @param undo for a rollback, its change's inverse; null if the one that it has still holds
   */
  @SuppressWarnings("ReferenceEquality")
  Finding of(
      State state,
      Transaction transaction,
      Target target,
      Config before,
      @Nullable List<Operation> undo) {
    StoredModel model = state.models().require(target.spec().getModel());
    ByteString written = transaction.proposal(target.name()).getRequestedOperations();
    List<Operation> requested = OperationReader.read(written, transaction.writer());
    List<Operation> effective =
        switch (transaction.type()) {
          case CHANGE -> models.expand(model, before.root(), requested);
          case ROLLBACK ->
              Transition.from(before, undo != null ? undo : transaction.operations(target.name()));
          case RESTORE -> Transition.from(before, requested);
          // The device has just been read, to find what is to be repaired.
          case REPAIR ->
              Resend.paths(before, requested.stream().map(Operation::path).toList(), true);
          default -> requested;
        };
    LogRecord.Verdict.Builder verdict = LogRecord.Verdict.newBuilder();
    if (effective != requested) {
      // Read back, so that what is judged is exactly what replay will apply.
      verdict.setEffectiveOperations(OperationWriter.write(effective));
      effective = OperationReader.read(verdict.getEffectiveOperations(), transaction.writer());
    }
    Config after = before.apply(effective);
    boolean wasRead = target.wasRead() && target.stored().getFirstImport() < transaction.index();
    boolean isImport = transaction.type() == TransactionType.IMPORT;
    verdict.setInverseOperations(
        OperationWriter.write(Transition.between(after, before, wasRead || isImport)));
    // Real devices break their own models, and an import only says what is so.
    return new Finding(
        after,
        verdict.build(),
        isImport ? List.of() : added(state, transaction, target, before, after));
  }

  private List<String> added(
      State state, Transaction transaction, Target target, Config before, Config after) {
    StoredModel model = state.models().require(target.spec().getModel());
    List<String> violations = models.added(model, before.root(), after.root());
    if (violations.isEmpty() || transaction.type() == TransactionType.CHANGE || !target.wasRead()) {
      return violations;
    }
    // Going back may return to what the device broke of its own accord, before a change mended it.
    long then =
        transaction.stored().getRefersTo()
            - (transaction.type() == TransactionType.ROLLBACK ? 1 : 0);
    try {
      List<String> fresh =
          models.added(model, History.at(state, target, then).root(), after.root());
      return violations.stream().filter(fresh::contains).toList();
    } catch (Refused beyondHistory) {
      List<String> told = new ArrayList<>(violations);
      told.add("whether it was so before is not known: " + beyondHistory.getMessage());
      return told;
    }
  }

  static String explain(String target, List<String> violations) {
    String shown =
        violations.stream()
            .limit(VIOLATIONS_SHOWN)
            .map(line -> target + ": " + line)
            .collect(Collectors.joining("\n"));
    int more = violations.size() - VIOLATIONS_SHOWN;
    return more > 0 ? shown + "\n" + target + ": and " + more + " more" : shown;
  }
}
