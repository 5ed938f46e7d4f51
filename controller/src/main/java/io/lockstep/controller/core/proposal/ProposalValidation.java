package io.lockstep.controller.core.proposal;

import com.google.protobuf.ByteString;
import io.lockstep.api.log.LogRecord;
import io.lockstep.api.log.StoredModel;
import io.lockstep.api.v1.Failure;
import io.lockstep.api.v1.TransactionType;
import io.lockstep.controller.core.format.FormatLevel;
import io.lockstep.controller.core.format.RecordFactory;
import io.lockstep.controller.core.intent.IntentDiff;
import io.lockstep.controller.core.intent.IntentEffect;
import io.lockstep.controller.core.intent.OwnershipRules;
import io.lockstep.controller.core.intent.TargetModel;
import io.lockstep.controller.core.intent.UndonePriors;
import io.lockstep.controller.core.query.Models;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.query.TargetHistory;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.model.change.Config;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.OperationReader;
import io.lockstep.model.change.OperationWriter;
import io.lockstep.model.change.PathSet;
import io.lockstep.model.change.Transition;
import io.lockstep.model.change.Undo;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Trees;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Works out what a proposal does to a configuration, whether that is valid, and its inverse. */
public final class ProposalValidation {
  private static final int VIOLATIONS_SHOWN = 20;
  private static final String UNKNOWN_PAST = "whether it was so before is not known: ";

  /** The last line of a validation error, if --unchecked would avoid some of the violations. */
  public static final String UNCHECKED_HINT =
      "if the device takes this, an admin can leave must, when and references to it with --unchecked";

  private final Models models;

  /**
   * The inputs from which a proposal's effect is computed.
   *
   * @param undo for a rollback, the inverse of its change
   * @param unknown where a list entry that the proposal creates may have been on the device already
   * @param requested replaces the proposal's requested operations, unless it is null
   */
  record Basis(
      Config before, List<Operation> undo, PathSet unknown, @Nullable ByteString requested) {}

  /** The configuration after a proposal, with its effective operations and inverse. */
  record Effect(Config after, LogRecord.Verdict verdict) {}

  public ProposalValidation(Models models) {
    this.models = models;
  }

  /** The step that ends a proposal's Validate phase. */
  public LogRecord step(State state, Transaction transaction, Target target) {
    String name = target.name();
    Config before = target.committed();
    PathSet unknown =
        transaction.type() == TransactionType.IMPORT ? PathSet.EMPTY : unobserved(state, target);
    Effect effect =
        effect(
            state,
            transaction,
            target,
            new Basis(before, undoOf(state, transaction, name), unknown, null));
    Failure forbidden = ProposalRights.check(transaction, name, before, effect.verdict());
    if (forbidden != null) {
      return RecordFactory.proposal(transaction.index(), name, step -> step.setFailed(forbidden));
    }
    List<String> conflicts = conflicts(state, transaction, target, before, effect.after());
    if (conflicts.isEmpty() && !isAsReviewed(transaction, name, before, effect.after())) {
      conflicts = List.of("its diff is no longer the one that was reviewed; review a new dry run");
    }
    if (!conflicts.isEmpty()) {
      Failure failure = RecordFactory.failure(Failure.Cause.CONFLICT, explain(name, conflicts));
      return RecordFactory.proposal(transaction.index(), name, step -> step.setFailed(failure));
    }
    List<String> violations = violations(state, transaction, target, before, effect.after());
    if (violations.isEmpty()) {
      Optional<Failure> conflict =
          new Reservations(models, state, transaction, target, effect)
              .conflict()
              .map(why -> RecordFactory.failure(Failure.Cause.CONFLICT, name + ": " + why));
      return RecordFactory.proposal(
          transaction.index(),
          name,
          step ->
              conflict.map(step::setFailed).orElseGet(() -> step.setValidated(effect.verdict())));
    }
    StoredModel model = state.models().require(target.spec().getModel());
    Set<String> anyway =
        new TreeSet<>(models.newViolations(model, before.root(), effect.after().root(), true));
    boolean avoidable =
        violations.stream()
            .anyMatch(line -> !anyway.contains(line) && !line.startsWith(UNKNOWN_PAST));
    String message = explain(name, violations) + (avoidable ? "\n" + UNCHECKED_HINT : "");
    return RecordFactory.proposal(
        transaction.index(),
        name,
        step -> step.setFailed(RecordFactory.failure(Failure.Cause.INVALID, message)));
  }

  private static boolean isAsReviewed(
      Transaction transaction, String target, Config before, Config after) {
    ByteString reviewed = transaction.proposal(target).getDiffDigest();
    return reviewed.isEmpty()
        || reviewed.equals(IntentDiff.digest(transaction.stored().getIntents(), before, after));
  }

  /** What ownership forbids a proposal to do, one line each. */
  List<String> conflicts(
      State state, Transaction transaction, Target target, Config before, Config after) {
    return OwnershipRules.conflicts(
        TargetModel.of(models, state, target), transaction, before, after);
  }

  /**
   * The paths whose entries on the device are unknown. At format 1 a device is not read before a
   * change, so that is all of them until it has been imported.
   */
  public static PathSet unobserved(State state, Target target) {
    return state.format() >= FormatLevel.PRIOR_VALUES || target.wasImported()
        ? PathSet.EMPTY
        : PathSet.ALL;
  }

  /**
   * For a rollback: its change's inverse, or its own operations if that inverse is no longer kept.
   */
  static List<Operation> undoOf(State state, Transaction transaction, String target) {
    if (transaction.type() != TransactionType.ROLLBACK) {
      return List.of();
    }
    return Optional.ofNullable(state.transaction(transaction.stored().getRefersTo()))
        .flatMap(Transaction::edits)
        .map(change -> change.inverse(target))
        .orElseGet(() -> transaction.operations(target));
  }

  @SuppressWarnings("ReferenceEquality")
  Effect effect(State state, Transaction transaction, Target target, Basis basis) {
    StoredModel model = state.models().require(target.spec().getModel());
    LogRecord.Verdict.Builder verdict = LogRecord.Verdict.newBuilder();
    ByteString written = transaction.proposal(target.name()).getRequestedOperations();
    if (basis.requested != null) {
      written = basis.requested;
      verdict.setRequestedOperations(written);
    }
    Config before = basis.before;
    List<Operation> requested = OperationReader.read(written, transaction.writer());
    List<Operation> effective =
        switch (transaction.type()) {
          case CHANGE -> change(model, transaction, basis, requested);
          case ROLLBACK -> {
            long index = transaction.stored().getRefersTo();
            Transaction change = state.transaction(index);
            yield undo(
                model,
                transaction,
                before,
                basis.undo,
                change == null ? index : TargetHistory.lastImportKnownTo(change));
          }
          case RESTORE -> {
            List<Operation> fitted =
                undo(model, transaction, before, requested, transaction.index() - 1);
            yield fitted.equals(requested) ? requested : fitted;
          }
          case REPAIR -> repair(before, requested);
          default -> requested;
        };
    if (effective != requested) {
      // Read the operations back, so that validation sees exactly what replay will apply.
      verdict.setEffectiveOperations(OperationWriter.write(effective));
      effective = OperationReader.read(verdict.getEffectiveOperations(), transaction.writer());
    }
    Config after = before.apply(effective);
    verdict.setInverseOperations(
        OperationWriter.write(Transition.between(after, before, basis.unknown)));
    return new Effect(after, verdict.build());
  }

  private List<Operation> change(
      StoredModel model, Transaction transaction, Basis basis, List<Operation> requested) {
    if (transaction.changesIntents()) {
      return IntentEffect.of(
          new TargetModel(models, model),
          transaction.stored().getIntents(),
          transaction.index(),
          basis.before,
          requested,
          basis.unknown);
    }
    return transaction.sendsNothing()
        ? requested
        : models.expand(model, basis.before.root(), requested);
  }

  private List<Operation> undo(
      StoredModel model,
      Transaction transaction,
      Config before,
      List<Operation> inverse,
      long since) {
    Config undone =
        Undo.apply(before, inverse, since, (leaf, value) -> models.isDefault(model, leaf, value));
    return Transition.between(
        before, UndonePriors.of(transaction, before, undone), Transition.unknownIn(inverse));
  }

  /** A repair changes no committed value. Its operations only record which values it resends. */
  private static List<Operation> repair(Config config, List<Operation> paths) {
    List<Operation> operations = new ArrayList<>();
    for (Operation named : paths) {
      Node node = Trees.find(config.root(), named.path());
      if (node != null) {
        operations.add(Operation.update(named.path(), node));
      } else if (config.cleared().covers(named.path())) {
        operations.add(named);
      }
    }
    return Operation.ordered(operations);
  }

  /** The violations that a proposal adds, one line each. */
  List<String> violations(
      State state, Transaction transaction, Target target, Config before, Config after) {
    if (transaction.type() == TransactionType.IMPORT) {
      // Real devices violate their own models, and an import only records what they hold.
      return List.of();
    }
    if (transaction.undoesWave()) {
      // Every change since the wave was checked against this undo, so it brings back only the
      // violations that the wave itself had fixed.
      return List.of();
    }
    StoredModel model = state.models().require(target.spec().getModel());
    boolean unchecked = transaction.stored().getUnchecked();
    List<String> violations = models.newViolations(model, before.root(), after.root(), unchecked);
    if (violations.isEmpty() || transaction.type() == TransactionType.CHANGE) {
      return violations;
    }
    // An undo may return to violations that the device had before a change fixed them. Allow those.
    long then =
        transaction.stored().getRefersTo()
            - (transaction.type() == TransactionType.ROLLBACK ? 1 : 0);
    try {
      List<String> fresh =
          models.newViolations(
              model, TargetHistory.at(state, target, then).root(), after.root(), unchecked);
      return violations.stream().filter(fresh::contains).toList();
    } catch (Refused beyondHistory) {
      List<String> told = new ArrayList<>(violations);
      told.add(UNKNOWN_PAST + beyondHistory.getMessage());
      return told;
    }
  }

  public static String explain(String target, List<String> violations) {
    String shown =
        violations.stream()
            .limit(VIOLATIONS_SHOWN)
            .map(line -> target + ": " + line)
            .collect(Collectors.joining("\n"));
    int more = violations.size() - VIOLATIONS_SHOWN;
    return more > 0 ? shown + "\n" + target + ": and " + more + " more" : shown;
  }
}
