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
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.OperationWriter;
import io.lockstep.model.change.PathSet;
import io.lockstep.model.drift.Drift;
import io.lockstep.model.input.TextPaths;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * One device's values set against the intent. What was in flight at any time between the state
 * before the reading and the state after it is left out: the device may hold either value.
 */
record Inspection(
    Target target, Schema schema, Node.Branch device, PathSet inFlight, List<Drift> drift) {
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
                      List<Drift> drift =
                          Drift.compare(schema, now.committed(), reading.root()).stream()
                              .filter(each -> !inFlight.overlaps(each.extent()))
                              .toList();
                      return CompletableFuture.completedFuture(
                          new Inspection(now, schema, reading.root(), inFlight, drift));
                    }));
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
        device,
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

  Optional<Command.Share> accept(Lens lens) {
    List<Operation> operations =
        Drift.accept(schema, target.committed(), device).stream()
            .filter(
                operation -> lens.shows(operation.path()) && !inFlight.overlaps(operation.path()))
            .toList();
    return operations.isEmpty()
        ? Optional.empty()
        : Optional.of(Submits.derivedShare(target, OperationWriter.write(operations)).build());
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
