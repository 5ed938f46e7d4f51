package io.lockstep.controller.northbound.view;

import io.lockstep.api.log.WaveProgress;
import io.lockstep.api.v1.CheckResult;
import io.lockstep.api.v1.ListRolloutsRequest;
import io.lockstep.api.v1.ListRolloutsResponse;
import io.lockstep.api.v1.RolloutFailure;
import io.lockstep.api.v1.Wave;
import io.lockstep.controller.core.rollout.CheckRounds;
import io.lockstep.controller.core.state.Rollout;
import io.lockstep.controller.core.state.Rollouts;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.controller.security.authorization.AuthorizedState;
import io.lockstep.controller.security.authorization.RolloutRedactor;
import io.lockstep.model.BadInput;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** Rollouts as clients see them. */
public final class RolloutViews {
  private static final int LEFTOVERS_SHOWN = 20;

  private RolloutViews() {}

  public static io.lockstep.api.v1.Rollout of(AuthorizedState access, Rollout rollout) {
    State state = access.state();
    var view =
        planned(access, rollout)
            .setId(rollout.id())
            .setStatus(rollout.status())
            .setCreated(state.timestamp(rollout.plan().stored().getCreated()))
            .setWaitingFor(RolloutWaits.describe(access, rollout));
    if (rollout.isFinished()) {
      view.setFinished(state.timestamp(rollout.progress().getFinished()));
    }
    if (rollout.progress().hasPause() || rollout.isFailed()) {
      view.setFailure(withLeftovers(failure(access, rollout)));
    }
    for (WaveProgress wave : rollout.waves().values()) {
      Wave.Builder shown = view.getWavesBuilder(wave.getNumber() - 1);
      addProgress(state, rollout, wave, shown);
      addChecks(access, rollout, wave, shown);
    }
    return view.build();
  }

  /** A rollout before it starts: its options, and the targets of its waves. */
  public static io.lockstep.api.v1.Rollout.Builder planned(
      AuthorizedState access, Rollout rollout) {
    var view =
        io.lockstep.api.v1.Rollout.newBuilder()
            .setOptions(rollout.plan().stored().getOptions())
            .setUser(rollout.plan().stored().getUser())
            .setComment(rollout.plan().stored().getComment());
    for (int number = 1; number <= rollout.plan().waveCount(); number++) {
      List<String> targets =
          rollout.plan().targetsOf(number).stream()
              .filter(name -> access.sees(rollout, name))
              .toList();
      view.addWavesBuilder()
          .setNumber(number)
          .addAllTargets(targets)
          .setTargetCount(targets.size());
    }
    return view;
  }

  public static ListRolloutsResponse list(AuthorizedState access, ListRolloutsRequest request)
      throws BadInput {
    Rollouts rollouts = access.state().rollouts();
    long before = request.getBefore() <= 0 ? Long.MAX_VALUE : request.getBefore();
    List<Rollout> newestFirst =
        Stream.concat(
                rollouts.open().values().stream(),
                request.getUnfinished() ? Stream.empty() : rollouts.finished().values().stream())
            .filter(rollout -> rollout.id() < before && access.sees(rollout))
            .sorted(Comparator.comparingLong(Rollout::id).reversed())
            .limit(TransactionListings.limit(request.getLimit()))
            .toList();
    ListRolloutsResponse.Builder response = ListRolloutsResponse.newBuilder();
    for (int place = newestFirst.size() - 1; place >= 0; place--) {
      var view = of(access, newestFirst.get(place)).toBuilder();
      view.getWavesBuilderList().forEach(Wave.Builder::clearTargets);
      response.addRollouts(view);
    }
    return response.build();
  }

  /** Marks a check as failed, or as having no data. */
  public static void setProblem(CheckResult.Builder result, RolloutFailure failure) {
    result
        .setStatus(
            failure.getCause() == RolloutFailure.Cause.CHECK_FAILED
                ? CheckResult.Status.FAILED
                : CheckResult.Status.NO_DATA)
        .setMessage(failure.getMessage());
  }

  private static RolloutFailure failure(AuthorizedState access, Rollout rollout) {
    if (!rollout.progress().hasPause()) {
      return RolloutRedactor.failure(access, rollout, rollout.progress().getUndo());
    }
    RolloutFailure pause = RolloutRedactor.failure(access, rollout, rollout.progress().getPause());
    if (!rollout.isFailed()) {
      return pause;
    }
    RolloutFailure undo = RolloutRedactor.failure(access, rollout, rollout.progress().getUndo());
    return undo.toBuilder()
        .setCause(pause.getCause())
        .setMessage(pause.getMessage() + "\nit was being undone because " + undo.getMessage())
        .addAllLeftovers(pause.getLeftoversList())
        .build();
  }

  private static RolloutFailure withLeftovers(RolloutFailure failure) {
    StringBuilder message = new StringBuilder(failure.getMessage());
    failure.getLeftoversList().stream()
        .limit(LEFTOVERS_SHOWN)
        .forEach(
            left ->
                message.append(
                    "\n%s: it was not restored: %s".formatted(left.getTarget(), left.getReason())));
    int more = failure.getLeftoversCount() - LEFTOVERS_SHOWN;
    message.append(more > 0 ? "\nand " + more + " more targets were not restored" : "");
    return failure.toBuilder().setMessage(message.toString()).build();
  }

  private static void addProgress(
      State state, Rollout rollout, WaveProgress wave, Wave.Builder shown) {
    shown
        .setStatus(wave.getStatus())
        .setTransaction(wave.getTransaction())
        .setUndoTransaction(wave.getUndoTransaction())
        .setStarted(state.timestamp(wave.getStarted()));
    Transaction transaction = state.transaction(wave.getTransaction());
    if (wave.getPassed() != 0) {
      shown.setPassed(state.timestamp(wave.getPassed())).setApplied(shown.getTargetCount());
    } else if (transaction != null) {
      shown.setApplied(
          (int)
              shown.getTargetsList().stream()
                  .filter(name -> transaction.proposal(name).getApplied() != 0)
                  .count());
    }
    if (wave.getStatus() == Wave.Status.SETTLING || wave.getStatus() == Wave.Status.SOAKING) {
      shown
          .setSoakStart(state.timestamp(rollout.soakStart()))
          .setSoakEnd(state.timestamp(rollout.soakEnd()));
    }
  }

  private static void addChecks(
      AuthorizedState access, Rollout rollout, WaveProgress wave, Wave.Builder shown) {
    RolloutFailure failure =
        rollout.isFailed() ? rollout.progress().getUndo() : rollout.progress().getPause();
    for (int position = 0; position < rollout.plan().checks().size(); position++) {
      String name = rollout.plan().checks().get(position).getName();
      CheckResult.Builder result = shown.addChecksBuilder().setName(name);
      if (position < wave.getChecksCount()) {
        WaveProgress.CheckSize size = wave.getChecks(position);
        result.setTargets(size.getTargets()).setLeaves(size.getLeaves());
      }
      if (failure.getWave() == wave.getNumber() && failure.getCheck().equals(name)) {
        setProblem(result, RolloutRedactor.failure(access, rollout, failure));
      } else if (wave.getPassed() != 0) {
        result.setStatus(CheckResult.Status.PASSED);
      } else if (wave.getStatus() == Wave.Status.SOAKING && !CheckRounds.isVoid(rollout)) {
        result.setStatus(CheckResult.Status.HOLDING);
      }
    }
  }
}
