package io.lockstep.controller.northbound.drift;

import io.lockstep.api.log.Command;
import io.lockstep.api.log.Report;
import io.lockstep.api.v1.Unknown;
import io.lockstep.controller.core.format.FormatLevel;
import io.lockstep.controller.core.observation.KnownDifferences;
import io.lockstep.controller.core.observation.UnknownPaths;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.northbound.Backend;
import io.lockstep.model.change.Reading;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;

/** Records on a target what a read of its whole device has shown. */
record DriftRecorder(Backend backend) {
  /** Records a drift check's result, and the paths that it could not read. */
  CompletableFuture<State> checked(DeviceComparison comparison) {
    String name = comparison.target().name();
    Report.Builder report = comparison.report();
    return record(
            name,
            target -> KnownDifferences.wouldChange(backend.state(), target, report.build()),
            report)
        .thenCompose(noted -> unknown(name, comparison.reading()));
  }

  /** Records the paths whose content the reading left unknown. */
  CompletableFuture<State> unknown(String name, Reading reading) {
    List<Unknown> places = UnknownPaths.listed(List.of(), reading);
    return record(
        name,
        target ->
            backend.state().format() >= FormatLevel.PRIOR_VALUES
                && !target.stored().getUnknownList().equals(places),
        Report.newBuilder().setTask(Report.Task.LIST_UNKNOWN).addAllUnknown(places));
  }

  /**
   * Reports in the name of the target's master, so that the report is dropped if the term has
   * changed.
   */
  private CompletableFuture<State> record(
      String name, Predicate<Target> wouldChange, Report.Builder report) {
    State state = backend.state();
    Target target = state.targets().get(name);
    if (target == null || !wouldChange.test(target)) {
      return CompletableFuture.completedFuture(state);
    }
    report.setTarget(name).setNode(target.master()).setTerm(target.term());
    return backend
        .leader()
        .decide(Command.newBuilder().setReport(report).build())
        .thenCompose(result -> backend.reads().reached(result.getVersion()));
  }
}
