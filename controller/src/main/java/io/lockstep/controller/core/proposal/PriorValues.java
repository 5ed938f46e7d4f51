package io.lockstep.controller.core.proposal;

import com.google.protobuf.ByteString;
import io.lockstep.api.log.Link;
import io.lockstep.api.log.LogRecord;
import io.lockstep.api.v1.Failure;
import io.lockstep.api.v1.TransactionType;
import io.lockstep.controller.core.format.FormatLevel;
import io.lockstep.controller.core.format.RecordFactory;
import io.lockstep.controller.core.observation.UnknownPaths;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.model.change.Config;
import io.lockstep.model.change.Footprint;
import io.lockstep.model.change.ImportOperations;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.OperationReader;
import io.lockstep.model.change.OperationWriter;
import io.lockstep.model.change.PathSet;
import io.lockstep.model.change.Reading;
import io.lockstep.model.change.Reading.Cause;
import io.lockstep.model.change.Reading.Gap;
import io.lockstep.model.change.Transition;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Leaf;
import io.lockstep.model.tree.Trees;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * Records the values that a master read from a device just before a group's Set. They become
 * imported values underneath its first proposal, so the inverses of that proposal and of later ones
 * are recomputed. The device decides whether a change is compatible with values that Lockstep did
 * not know, so a transaction aborts here only if it turns out to exceed its user's rights.
 */
public final class PriorValues {
  private final ProposalValidation validation;
  private final State state;
  private final Target target;
  private final ProposalGroup group;
  private final Transaction head;
  private final Reading reading;
  private final List<LogRecord> failures = new ArrayList<>(0);

  public PriorValues(
      ProposalValidation validation, State state, ProposalGroup group, Reading reading) {
    this.validation = validation;
    this.state = state;
    this.target = group.target();
    this.group = group;
    this.head = group.head();
    this.reading = reading;
  }

  /** Whether the group at the head of the queue must wait for the device to be read. */
  public static boolean areNeeded(State state, ProposalGroup group) {
    // A repair is meant to overwrite what the device holds, and is never undone.
    return state.format() >= FormatLevel.PRIOR_VALUES
        && group.head().type() != TransactionType.REPAIR
        && !group.toObserve().isEmpty();
  }

  public List<LogRecord> records() {
    long index = head.index();
    // Do not import owed paths: their values on the device come from an aborted change.
    PathSet excluded = PathSet.of(target.owed().keys());
    Config known = target.through(index - 1);
    if (target.link().getSync() != Link.Sync.DONE) {
      // Nor values in deleted subtrees, which an unsynchronized device may refuse to delete again.
      excluded = excluded.with(known.cleared());
    }
    List<Operation> adopted = ImportOperations.of(known.root(), reading, excluded);
    PathSet unread = reading.gapPaths(gap -> gap.cause() == Cause.UNREAD);
    List<LogRecord> records = new ArrayList<>();
    if (!adopted.isEmpty() || !unread.isEmpty()) {
      LogRecord.Found found = rebase(OperationWriter.write(adopted), unread);
      records.add(RecordFactory.target(target.name(), change -> change.setFound(found)));
    }
    List<Reading> parts = group.split(reading);
    for (int place = 0; place < parts.size(); place++) {
      records.addAll(observed(group.members().get(place), parts.get(place)));
    }
    records.addAll(UnknownPaths.after(target, reading));
    records.addAll(failures);
    return records;
  }

  /** Records what the read could not show of the values that one proposal overwrites. */
  private List<LogRecord> observed(Transaction member, Reading part) {
    long index = member.index();
    List<LogRecord> records = new ArrayList<>();
    PathSet overwritten = PathSet.of(Footprint.of(member.operations(target.name())));
    List<Operation> misfits = new ArrayList<>();
    List<String> warnings = new ArrayList<>();
    for (Gap gap : part.gaps()) {
      if (gap.cause() != Cause.MISFIT) {
        // An empty device answers NOT_FOUND too, and its rollbacks must not leave empty entries.
        String emptiedEntries =
            gap.cause() == Cause.NOT_FOUND ? ", and entries that then hold nothing else" : "";
        part.paths().paths().stream()
            .filter(path -> gap.path().covers(path) || path.covers(gap.path()))
            .map(path -> path.covers(gap.path()) ? gap.path() : path)
            .forEach(
                path ->
                    warnings.add(
                        "what %s held before is not known (%s), so an undo takes back only the leaves that were written there%s"
                            .formatted(path, gap.reason(), emptiedEntries)));
      } else if (gap.content() != null && overwritten.covers(gap.path())) {
        misfits.add(Operation.update(gap.path(), new Leaf(gap.content(), 0)));
      } else if (gap.content() == null && overwritten.covers(gap.path())) {
        warnings.add("an undo cannot put back %s: %s".formatted(gap.path(), gap.reason()));
      }
    }
    LogRecord.Observed.Builder observed =
        LogRecord.Observed.newBuilder()
            .setAll(part.gaps().isEmpty())
            .setMisfitOperations(OperationWriter.write(misfits));
    records.add(RecordFactory.proposal(index, target.name(), step -> step.setObserved(observed)));
    if (member.isChange()) {
      records.addAll(RecordFactory.warnings(state, index, target.name(), warnings));
    }
    return records;
  }

  private LogRecord.Found rebase(ByteString adopted, PathSet unread) {
    long index = head.index();
    List<Operation> found = OperationReader.read(adopted, -index);
    WindowRebase rebase = new WindowRebase(validation, state, target);
    Config config = target.through(index - 1).apply(found);
    List<Long> window = target.window().keys();
    for (long at : window.subList(target.window().rank(index), window.size())) {
      Transaction transaction = state.require(at);
      boolean member = at <= group.last().index();
      boolean restores =
          !member
              && transaction.type() == TransactionType.RESTORE
              && transaction.stored().getRefersTo() < group.last().index();
      if (found.isEmpty() && !member && !restores) {
        config = target.through(at);
        continue;
      }
      ByteString requested = restores ? restoreAgain(transaction, config, found, unread) : null;
      ProposalValidation.Effect effect =
          rebase.effect(transaction, config, member ? unread : PathSet.EMPTY, requested);
      rebase.keep(transaction, effect.verdict());
      Failure forbidden =
          ProposalRights.check(transaction, target.name(), config, effect.verdict());
      if (forbidden != null && !transaction.isFailed() && !transaction.isFinished()) {
        failures.add(RecordFactory.failed(transaction, forbidden));
      }
      config = target.withLaterFindings(effect.after(), at);
    }
    return LogRecord.Found.newBuilder()
        .setIndex(index)
        .setOperations(adopted)
        .putAllRebased(rebase.changed())
        .build();
  }

  /**
   * Recomputes a queued restore to an index before the proposal. It was planned without the found
   * values, and must now restore them too.
   */
  private ByteString restoreAgain(
      Transaction restore, Config before, List<Operation> found, PathSet unread) {
    List<Operation> requested =
        OperationReader.read(restore.proposal(target.name()).getRequestedOperations(), 0);
    Config wanted = target.through(restore.index() - 1).apply(requested);
    Branch believed = target.through(head.index() - 1).root();
    List<Operation> missed =
        found.stream()
            .filter(
                each ->
                    Objects.equals(
                        Trees.find(wanted.root(), each.path()), Trees.find(believed, each.path())))
            .toList();
    return OperationWriter.write(
        Transition.between(
            before, wanted.apply(missed), Transition.unknownIn(requested).with(unread)));
  }
}
