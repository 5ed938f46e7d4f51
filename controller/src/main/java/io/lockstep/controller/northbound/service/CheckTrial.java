package io.lockstep.controller.northbound.service;

import io.lockstep.api.v1.Check;
import io.lockstep.api.v1.CheckResult;
import io.lockstep.api.v1.RolloutFailure;
import io.lockstep.api.v1.Wave;
import io.lockstep.controller.checks.CheckProblem;
import io.lockstep.controller.checks.ResolvedCheck;
import io.lockstep.controller.core.rollout.CheckRounds;
import io.lockstep.controller.core.state.Rollout;
import io.lockstep.controller.core.state.RolloutPlan;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.northbound.Backend;
import io.lockstep.controller.northbound.call.LimitedParallel;
import io.lockstep.controller.northbound.call.Replies;
import io.lockstep.controller.northbound.view.RolloutViews;
import io.lockstep.controller.security.authorization.AuthorizedState;
import io.lockstep.model.BadInput;
import io.lockstep.model.change.Reading;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Tries a rollout's checks for a dry run. Each check takes a baseline on each of its targets, and
 * is then judged as if the change had no effect.
 *
 * @param rollout as it would be started
 */
record CheckTrial(Backend backend, Executor workers, AuthorizedState access, Rollout rollout) {
  private record Place(int check, String target) {}

  private record Finding(Place place, int leaves, @Nullable RolloutFailure failure) {}

  CompletableFuture<io.lockstep.api.v1.Rollout.Builder> run() {
    RolloutPlan plan = rollout.plan();
    Set<Place> places = new LinkedHashSet<>();
    for (int check = 0; check < plan.checks().size(); check++) {
      for (int wave = 1; wave <= plan.waveCount(); wave++) {
        for (String name : plan.baselineTargets(check, wave)) {
          places.add(new Place(check, name));
        }
      }
    }
    return LimitedParallel.map(List.copyOf(places), Replies.step(this::attempt), workers)
        .thenApplyAsync(
            findings ->
                view(
                    findings.stream()
                        .collect(Collectors.toMap(Finding::place, Function.identity()))),
            workers);
  }

  private CompletableFuture<Finding> attempt(Place place) throws BadInput {
    Target target = access.state().targets().require(place.target);
    ResolvedCheck check =
        new ResolvedCheck(
            rollout.plan().checks().get(place.check),
            target.name(),
            backend.schemas().of(access.state(), target));
    return backend
        .devices()
        .readState(access.state(), target, check.patterns())
        .thenApplyAsync(reading -> judge(place, check, reading), workers);
  }

  private static Finding judge(Place place, ResolvedCheck check, Reading reading) {
    int leaves = 0;
    try {
      ResolvedCheck.Watched baseline = check.baseline(reading);
      leaves = baseline.leaves();
      check.compare(baseline.values(), reading);
      return new Finding(place, leaves, null);
    } catch (CheckProblem problem) {
      return new Finding(place, leaves, problem.failure());
    }
  }

  private io.lockstep.api.v1.Rollout.Builder view(Map<Place, Finding> findings) {
    var view = RolloutViews.planned(access, rollout).setDryRun(true);
    for (Wave.Builder wave : view.getWavesBuilderList()) {
      for (int position = 0; position < rollout.plan().checks().size(); position++) {
        Check check = rollout.plan().checks().get(position);
        CheckResult.Builder result = wave.addChecksBuilder().setName(check.getName());
        RolloutFailure failure = null;
        for (String name : rollout.plan().baselineTargets(position, wave.getNumber())) {
          Finding finding = Objects.requireNonNull(findings.get(new Place(position, name)));
          result.setTargets(result.getTargets() + 1).setLeaves(result.getLeaves() + finding.leaves);
          failure = failure == null ? finding.failure : failure;
        }
        if (failure == null && result.getLeaves() == 0) {
          failure = CheckRounds.hasNoLeaves(check).build();
        }
        result.setStatus(CheckResult.Status.PASSED);
        if (failure != null) {
          RolloutViews.setProblem(result, failure);
          if (!view.hasFailure()) {
            view.setFailure(failure.toBuilder().setWave(wave.getNumber()));
          }
        }
      }
    }
    return view;
  }
}
