package io.lockstep.controller.northbound;

import io.lockstep.api.log.Command;
import io.lockstep.api.log.Result;
import io.lockstep.api.log.StoredProposal;
import io.lockstep.controller.core.History;
import io.lockstep.controller.core.Lookup;
import io.lockstep.controller.core.Refused;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.controller.security.Lens;
import io.lockstep.model.change.Adoption;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.Operation.Verb;
import io.lockstep.model.change.OperationWriter;
import io.lockstep.model.change.PathSet;
import io.lockstep.model.change.Reading;
import io.lockstep.model.change.Reading.Cause;
import io.lockstep.model.drift.Drift;
import io.lockstep.model.input.TextPaths;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * One device's values set against the intent. What was in flight at any time between the state
 * before the reading and the state after it is left out: the device may hold either value.
 */
record Inspection(
    Target target, Schema schema, Reading reading, PathSet inFlight, List<Drift> drift) {
  static CompletableFuture<Inspection> of(Backend backend, State before, Target target) {
    return backend
        .devices()
        .read(before, target)
        .thenCompose(
            reading ->
                backend.withLatest(
                    after -> {
                      Target now = Lookup.target(after, target.name());
                      if (now.stored().getAddedAfter() != target.stored().getAddedAfter()
                          || !now.spec().getModel().equals(target.spec().getModel())) {
                        throw new Refused(
                            Result.Refusal.ABORTED, "it was replaced while it was read");
                      }
                      Schema schema = backend.schemas().of(after, now);
                      PathSet inFlight = inFlight(before, target, after, now);
                      PathSet unsettled = unsettled(reading);
                      List<Drift> drift =
                          Drift.compare(schema, now.committed(), reading.root()).stream()
                              .filter(each -> !inFlight.overlaps(each.extent()))
                              .filter(
                                  each -> each.actual() != null || !unsettled.covers(each.path()))
                              .toList();
                      return CompletableFuture.completedFuture(
                          new Inspection(now, schema, reading, inFlight, drift));
                    }));
  }

  /**
   * A value that does not fit is surely not the intended one. Of the other gaps nothing is known.
   */
  private static PathSet unsettled(Reading reading) {
    return reading.gapPaths(gap -> gap.content() == null);
  }

  /** Says which part of the intent could not be checked, or is empty if all could. */
  String unread(Lens lens) {
    Node.Branch intent = target.committed().root();
    return reading.gaps().stream()
        .filter(gap -> gap.cause() != Cause.MISFIT && lens.shows(gap.path()))
        .filter(
            gap ->
                gap.path().isRoot()
                    ? !intent.children().isEmpty()
                    : Trees.find(intent, gap.path()) != null)
        .findFirst()
        .map(gap -> gap.path() + " could not be checked: " + gap.reason())
        .orElse("");
  }

  private static PathSet inFlight(State before, Target then, State after, Target now)
      throws Refused {
    List<Path> paths = new ArrayList<>(then.owed().keys());
    paths.addAll(now.owed().keys());
    // The window also holds those that the device had taken, and that may have aborted since.
    long settled =
        then.window().isEmpty() ? then.stored().getLatest() : then.window().keys().get(0) - 1;
    for (Transaction transaction : History.after(after, now, settled)) {
      StoredProposal proposal = transaction.proposal(now.name());
      boolean wasOnDevice =
          transaction.index() <= then.stored().getAppliedIndex() && proposal.getStanding();
      // What is left of one that had aborted by then is among the paths that were owed.
      boolean wasOver =
          transaction.isTrimmed()
              && !proposal.getStanding()
              && before.history().contains(transaction.index());
      if (!wasOnDevice && !wasOver && (proposal.getStanding() || proposal.getDispatched())) {
        paths.addAll(History.touched(History.untrimmed(transaction), now.name()));
      }
    }
    return PathSet.of(paths);
  }

  /** With only the differences that a caller may see. */
  Inspection through(Lens lens) {
    return new Inspection(
        target,
        schema,
        reading,
        inFlight,
        drift.stream().filter(each -> lens.shows(each.path())).toList());
  }

  /** How many values are changed or missing. */
  int drifted() {
    return (int) drift.stream().filter(each -> each.kind() != Drift.Kind.UNMANAGED).count();
  }

  /** A repair names only paths, and sends what is committed there when its turn comes. */
  Optional<Command.Share> repair() {
    List<Path> paths =
        drift.stream()
            .filter(each -> each.kind() != Drift.Kind.UNMANAGED)
            .map(Drift::extent)
            .distinct()
            .toList();
    return paths.isEmpty()
        ? Optional.empty()
        : Optional.of(Submits.share(target, OperationWriter.writePaths(paths)).build());
  }

  /** What no transaction wrote is imported first, so that an undo of the accept leaves it there. */
  Optional<Command.Share> accept(Lens lens) {
    PathSet unsettled = unsettled(reading);
    List<Operation> operations =
        Drift.accept(schema, target.committed(), reading.root()).stream()
            .filter(each -> lens.shows(each.path()) && !inFlight.overlaps(each.path()))
            .filter(each -> each.verb() != Verb.FORGET || !unsettled.overlaps(each.path()))
            .toList();
    if (operations.isEmpty()) {
      return Optional.empty();
    }
    return Optional.of(
        Submits.derivedShare(target, OperationWriter.write(operations))
            .setFoundOperations(
                OperationWriter.write(
                    Adoption.under(operations, target.committed().root(), reading)))
            .build());
  }

  List<io.lockstep.api.v1.Drift> lines(Lens lens) {
    return drift.stream()
        .map(
            each ->
                io.lockstep.api.v1.Drift.newBuilder()
                    .setTarget(target.name())
                    .setPath(TextPaths.format(schema, each.path()))
                    .setKind(io.lockstep.api.v1.Drift.Kind.valueOf(each.kind().name()))
                    .setIntended(lens.json(each.path(), each.intendedJson()))
                    .setActual(lens.json(each.path(), each.actualJson()))
                    .build())
        .toList();
  }
}
