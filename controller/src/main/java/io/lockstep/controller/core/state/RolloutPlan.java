package io.lockstep.controller.core.state;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import io.lockstep.api.log.Command;
import io.lockstep.api.log.StoredRolloutPlan;
import io.lockstep.api.log.TargetNames;
import io.lockstep.api.v1.Check;
import io.lockstep.model.tree.SortedTree;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * What a rollout is to do: its change, its waves and its checks. Waves are numbered from 1, and
 * checks by their position from 0.
 *
 * @param template the change without its shares, from which each wave's transaction is made
 * @param parts the change by target; empty once the rollout has ended
 */
public record RolloutPlan(
    StoredRolloutPlan stored, Command.Submit template, SortedTree<String, Part> parts) {

  /**
   * The change on one target.
   *
   * @param reservedPaths the paths that the share wrote when the whole change was validated
   * @param writablePaths the paths that the rollout's user may write; empty for the whole target
   */
  public record Part(
      int wave, Command.Share share, ByteString reservedPaths, ByteString writablePaths) {}

  static RolloutPlan of(StoredRolloutPlan stored) {
    Command.Submit change;
    try {
      change = Command.Submit.parseFrom(stored.getChange());
    } catch (InvalidProtocolBufferException e) {
      throw new IllegalStateException("a rollout's change is damaged", e);
    }
    SortedTree<String, Integer> waves = SortedTree.empty();
    for (int number = 1;
        change.getSharesCount() > 0 && number <= stored.getWavesCount();
        number++) {
      for (String name : stored.getWaves(number - 1).getNamesList()) {
        waves = waves.put(name, number);
      }
    }
    SortedTree<String, Part> parts = SortedTree.empty();
    for (int place = 0; place < change.getSharesCount(); place++) {
      Command.Share share = change.getShares(place);
      String name = share.getTarget();
      parts =
          parts.put(
              name,
              new Part(
                  waves.require(name),
                  share,
                  stored.getReservedPaths(place),
                  stored.getWritablePaths(place)));
    }
    return new RolloutPlan(stored, change.toBuilder().clearShares().build(), parts);
  }

  public int waveCount() {
    return stored.getWavesCount();
  }

  public List<String> targetsOf(int wave) {
    return stored.getWaves(wave - 1).getNamesList();
  }

  /** The targets of all waves, in the order of the waves. */
  public List<String> targets() {
    return stored.getWavesList().stream().flatMap(wave -> wave.getNamesList().stream()).toList();
  }

  public List<Check> checks() {
    return stored.getOptions().getChecksList();
  }

  public Duration settle() {
    return duration(stored.getOptions().getSettle());
  }

  public Duration soak() {
    return duration(stored.getOptions().getSoak());
  }

  /** The targets on which a check needs a baseline before a wave, sorted. */
  public List<String> baselineTargets(int check, int wave) {
    return checks().get(check).getLabelsCount() == 0
        ? targetsOf(wave)
        : stored.getWatched(check).getNamesList();
  }

  /** The checks that need a baseline on a target before a wave. */
  public List<Integer> baselineChecks(String target, int wave) {
    List<Integer> found = new ArrayList<>();
    for (int check = 0; check < checks().size(); check++) {
      if (Collections.binarySearch(baselineTargets(check, wave), target) >= 0) {
        found.add(check);
      }
    }
    return found;
  }

  /** Whether a check watches a target because of its labels. */
  public boolean watchesByLabel(String target) {
    return stored.getWatchedList().stream()
        .anyMatch(watched -> Collections.binarySearch(watched.getNamesList(), target) >= 0);
  }

  RolloutPlan notWatching(String target) {
    StoredRolloutPlan.Builder fewer = stored.toBuilder().clearWatched();
    for (TargetNames watched : stored.getWatchedList()) {
      fewer
          .addWatchedBuilder()
          .addAllNames(
              watched.getNamesList().stream().filter(name -> !name.equals(target)).toList());
    }
    return new RolloutPlan(fewer.build(), template, parts);
  }

  RolloutPlan withoutChange() {
    return of(stored.toBuilder().clearChange().clearReservedPaths().clearWritablePaths().build());
  }

  private static Duration duration(com.google.protobuf.Duration stored) {
    return Duration.ofSeconds(stored.getSeconds(), stored.getNanos());
  }
}
