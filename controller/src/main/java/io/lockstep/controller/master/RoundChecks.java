package io.lockstep.controller.master;

import io.lockstep.api.log.Baseline;
import io.lockstep.api.log.TargetBaselines;
import io.lockstep.controller.checks.CheckProblem;
import io.lockstep.controller.checks.ResolvedCheck;
import io.lockstep.controller.core.state.Rollout;
import io.lockstep.model.BadInput;
import io.lockstep.model.change.Config;
import io.lockstep.model.change.OperationReader;
import io.lockstep.model.change.OperationWriter;
import io.lockstep.model.change.PathSet;
import io.lockstep.model.change.Reading;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The checks of one round of a rollout on one target. Immutable. */
final class RoundChecks {
  private record Comparison(ResolvedCheck check, Branch baseline) {}

  private final String target;
  private final int wave;
  private final Schema schema;
  private final Map<Integer, ResolvedCheck> byPosition = new TreeMap<>();
  private final List<Comparison> comparisons = new ArrayList<>();

  /**
   * @param soak whether the round compares the target with its baselines, or else takes them
   */
  RoundChecks(Rollout rollout, String target, Schema schema, boolean soak) throws BadInput {
    this.target = target;
    this.wave = rollout.progress().getWave();
    this.schema = schema;
    if (!soak) {
      for (int position : rollout.plan().baselineChecks(target, wave)) {
        resolve(rollout, position);
      }
      return;
    }
    for (Baseline baseline : rollout.baselines().require(target).getBaselinesList()) {
      comparisons.add(
          new Comparison(
              resolve(rollout, baseline.getCheck()),
              OperationReader.readConfig(baseline.getValueOperations()).root()));
    }
  }

  private ResolvedCheck resolve(Rollout rollout, int position) throws BadInput {
    ResolvedCheck check = new ResolvedCheck(rollout.plan().checks().get(position), target, schema);
    byPosition.put(position, check);
    return check;
  }

  Schema schema() {
    return schema;
  }

  List<Path> patterns() {
    return byPosition.values().stream()
        .flatMap(check -> check.patterns().stream())
        .distinct()
        .toList();
  }

  TargetBaselines baselines(Reading reading) throws CheckProblem {
    TargetBaselines.Builder all = TargetBaselines.newBuilder().setTarget(target);
    for (Map.Entry<Integer, ResolvedCheck> each : byPosition.entrySet()) {
      ResolvedCheck.Watched watched = each.getValue().baseline(reading);
      all.addBaselinesBuilder()
          .setCheck(each.getKey())
          .setWave(wave)
          .setLeaves(watched.leaves())
          .setValueOperations(OperationWriter.write(new Config(watched.values(), PathSet.EMPTY)));
    }
    return all.build();
  }

  /** Throws unless every check holds. A failure is reported before a lack of data. */
  void compare(Reading reading) throws CheckProblem {
    CheckProblem worst = null;
    for (Comparison comparison : comparisons) {
      try {
        comparison.check.compare(comparison.baseline, reading);
      } catch (CheckProblem problem) {
        worst = worst == null || (problem.isFailed() && !worst.isFailed()) ? problem : worst;
      }
    }
    if (worst != null) {
      throw worst;
    }
  }
}
