package io.lockstep.controller.northbound.drift;

import io.lockstep.api.log.Command;
import io.lockstep.api.log.Report;
import io.lockstep.api.log.Result;
import io.lockstep.api.log.StoredProposal;
import io.lockstep.controller.core.observation.KnownDifferences;
import io.lockstep.controller.core.query.Lookup;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.query.TargetHistory;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.controller.northbound.Backend;
import io.lockstep.controller.northbound.write.SubmitCommands;
import io.lockstep.controller.security.authorization.TargetPermissions;
import io.lockstep.model.change.Config;
import io.lockstep.model.change.Footprint;
import io.lockstep.model.change.Goal;
import io.lockstep.model.change.ImportOperations;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.Operation.Verb;
import io.lockstep.model.change.OperationWriter;
import io.lockstep.model.change.PathSet;
import io.lockstep.model.change.Reading;
import io.lockstep.model.change.Reading.Cause;
import io.lockstep.model.drift.Correction;
import io.lockstep.model.drift.DeviceMadeDifferences;
import io.lockstep.model.drift.Drift;
import io.lockstep.model.drift.ResaltedSecrets;
import io.lockstep.model.input.TextPaths;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/**
 * A comparison of one device's values with the intent. Paths that were being changed at any time
 * during the read are left out, since the device may hold the old or the new value.
 */
record DeviceComparison(
    Target target, Schema schema, Reading reading, PathSet inFlight, List<Drift> drift) {
  static CompletableFuture<DeviceComparison> of(Backend backend, State before, Target target) {
    return backend
        .devices()
        .read(before, target)
        .thenCompose(reading -> compare(backend, before, target, reading))
        .thenCompose(first -> first.withoutResalted(backend, before, target));
  }

  private CompletableFuture<DeviceComparison> withoutResalted(
      Backend backend, State before, Target then) {
    List<Drift> suspects = ResaltedSecrets.suspects(schema, drifted());
    if (suspects.isEmpty()) {
      return CompletableFuture.completedFuture(this);
    }
    return backend
        .devices()
        .read(before, then)
        .thenCompose(
            second ->
                compare(backend, before, then, ResaltedSecrets.settle(suspects, reading, second)));
  }

  private static CompletableFuture<DeviceComparison> compare(
      Backend backend, State before, Target target, Reading reading) {
    return backend.withLatest(
        after -> {
          Target now = Lookup.target(after, target.name());
          if (now.stored().getAddedAfter() != target.stored().getAddedAfter()
              || !now.spec().getModel().equals(target.spec().getModel())) {
            throw new Refused(Result.Refusal.ABORTED, "it was replaced while it was read");
          }
          Schema schema = backend.schemas().of(after, now);
          PathSet inFlight = inFlight(before, target, after, now);
          PathSet unsettled = Drift.unsettled(reading);
          DeviceMadeDifferences own = ownValues(now);
          List<Drift> drift =
              Drift.compare(schema, intent(now), reading.root()).stream()
                  .filter(each -> !inFlight.overlaps(each.extent()))
                  .filter(each -> each.actual() != null || !unsettled.covers(each.path()))
                  .map(each -> own.judge(schema, each))
                  .toList();
          return CompletableFuture.completedFuture(
              new DeviceComparison(now, schema, reading, inFlight, drift));
        });
  }

  /**
   * The committed values. A leaf whose restore was refused counts as deleted if it is not
   * committed, so that it shows as drift.
   */
  private static Config intent(Target target) {
    List<Path> leaves =
        KnownDifferences.unrestored(target).stream().filter(Path::holdsValue).toList();
    return new Config(
        target.committed().root(), target.committed().cleared().with(PathSet.of(leaves)));
  }

  private static DeviceMadeDifferences ownValues(Target target) {
    return DeviceMadeDifferences.of(target.stored().getDifferences().getOwnValuesList());
  }

  /** Says which part of the intent could not be checked, or is empty if all could. */
  String unread(TargetPermissions permissions) {
    Node.Branch intent = target.committed().root();
    return reading.gaps().stream()
        .filter(gap -> gap.cause() != Cause.MISFIT && permissions.canRead(gap.path()))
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
    // Start at the window: it also holds applied proposals that may have aborted since.
    long settled =
        then.window().isEmpty() ? then.stored().getLatest() : then.window().keys().get(0) - 1;
    for (Transaction transaction : TargetHistory.after(after, now, settled)) {
      StoredProposal proposal = transaction.proposal(now.name());
      boolean wasOnDevice =
          transaction.index() <= then.stored().getAppliedIndex() && proposal.getStanding();
      // If it had aborted before the read, whatever it left on the device is in the owed paths.
      boolean wasOver =
          transaction.edits().isEmpty()
              && !proposal.getStanding()
              && before.history().contains(transaction.index());
      if (!wasOnDevice && !wasOver && (proposal.getStanding() || proposal.getDispatched())) {
        paths.addAll(TargetHistory.touched(TargetHistory.requireEdits(transaction), now.name()));
      }
    }
    return PathSet.of(paths);
  }

  /** With only the differences that a caller may see. */
  DeviceComparison visibleWith(TargetPermissions permissions) {
    return new DeviceComparison(
        target,
        schema,
        reading,
        inFlight,
        drift.stream().filter(each -> permissions.canRead(each.path())).toList());
  }

  private List<Drift> drifted() {
    return drift.stream().filter(each -> each.kind() != Drift.Kind.UNMANAGED).toList();
  }

  /** The report of this check, for the leader. */
  Report.Builder report() {
    Report.Builder report =
        Report.newBuilder().setTask(Report.Task.CHECK_DRIFT).setDrifted(drifted().size());
    drifted().stream()
        .limit(KnownDifferences.PATHS_LISTED)
        .forEach(each -> report.addDifferingPaths(each.path().toString()));
    List<Path> agreed = new ArrayList<>(KnownDifferences.unrestored(target));
    agreed.removeAll(new TreeSet<>(unrestored()));
    agreed.removeIf(inFlight::overlaps);
    Set<Long> ended = new TreeSet<>(ownValues(target).fingerprints());
    if (!ended.isEmpty() && inFlight.isEmpty() && !reading.hasUnread()) {
      drift.forEach(each -> ended.remove(DeviceMadeDifferences.fingerprint(each)));
      report.addAllEndedOwnValues(ended);
    }
    return report.setAgreedPaths(OperationWriter.writePaths(agreed));
  }

  /** The paths of a refused restore that the reading does not show to be correct. */
  private List<Path> unrestored() {
    List<Path> paths = KnownDifferences.unrestored(target);
    if (paths.isEmpty()) {
      return paths;
    }
    Correction correction = Correction.of(schema, Goal.repair(target.committed(), paths), reading);
    PathSet wrong =
        PathSet.of(Footprint.of(correction.operations())).with(Drift.unsettled(reading));
    return paths.stream().filter(wrong::overlaps).toList();
  }

  /**
   * The share of a repair. It names only paths, and sends the values that are committed when it is
   * applied.
   */
  Optional<Command.Share> repair(TargetPermissions permissions) {
    DeviceMadeDifferences own = ownValues(target);
    List<Path> paths =
        Stream.concat(
                drifted().stream().filter(each -> !own.contains(each)).map(Drift::extent),
                unrestored().stream()
                    .filter(path -> permissions.canRead(path) && !inFlight.overlaps(path)))
            .distinct()
            .toList();
    return paths.isEmpty()
        ? Optional.empty()
        : Optional.of(SubmitCommands.share(target, OperationWriter.writePaths(paths)).build());
  }

  /**
   * The share of an accept. Values that no transaction wrote are imported first, so that an undo of
   * the accept leaves them in place.
   */
  Optional<Command.Share> accept(TargetPermissions permissions) {
    PathSet unsettled = Drift.unsettled(reading);
    PathSet respelled =
        PathSet.of(
            drift.stream()
                .filter(each -> each.kind() == Drift.Kind.UNMANAGED && each.intended() != null)
                .map(Drift::path)
                .toList());
    List<Operation> operations =
        Drift.accept(schema, target.committed(), reading.root()).stream()
            .filter(
                each ->
                    permissions.canRead(each.path())
                        && !inFlight.overlaps(each.path())
                        && !respelled.covers(each.path()))
            .filter(each -> each.verb() != Verb.FORGET || !unsettled.overlaps(each.path()))
            .toList();
    if (operations.isEmpty()) {
      return Optional.empty();
    }
    return Optional.of(
        SubmitCommands.derivedShare(target, OperationWriter.write(operations))
            .setFoundOperations(
                OperationWriter.write(
                    ImportOperations.under(operations, target.committed().root(), reading)))
            .build());
  }

  List<io.lockstep.api.v1.Drift> lines(TargetPermissions permissions) {
    DeviceMadeDifferences own = ownValues(target);
    Node.Branch held = reading.withMisfits();
    return drift.stream()
        .map(each -> each.withMisfitIn(held))
        .map(
            each ->
                io.lockstep.api.v1.Drift.newBuilder()
                    .setTarget(target.name())
                    .setPath(TextPaths.format(schema, each.path()))
                    .setKind(io.lockstep.api.v1.Drift.Kind.valueOf(each.kind().name()))
                    .setDeviceOwn(own.contains(each))
                    .setIntended(permissions.json(each.path(), each.intendedJson()))
                    .setActual(permissions.json(each.path(), each.actualJson()))
                    .build())
        .toList();
  }
}
