package io.lockstep.controller.master;

import com.google.common.base.Throwables;
import io.lockstep.api.log.CheckReport;
import io.lockstep.api.log.Link;
import io.lockstep.api.v1.RolloutFailure;
import io.lockstep.controller.checks.CheckProblem;
import io.lockstep.controller.core.rollout.CheckRounds;
import io.lockstep.controller.core.state.Rollout;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.model.BadInput;
import io.lockstep.model.change.Reading;
import io.lockstep.southbound.Dialect;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads one target's checks in one round of a rollout, and in one term. Another term gets another
 * monitor, which starts the settling time and the soak again, so a soak never has an unwatched gap.
 * Owned by the master's loop.
 */
final class CheckMonitor {
  private static final Duration INTERVAL = Duration.ofSeconds(1);

  /** How long a device may give no data before the rollout pauses. That time is not soak time. */
  private static final Duration NO_DATA_FOR = Duration.ofSeconds(3);

  /** A slow read counts as soak time for at most this long beyond the interval. */
  private static final Duration SLOW_READ = Duration.ofSeconds(5);

  /** Checks use at most one in this many of the calls that a device's rate limit allows. */
  private static final int SHARE_OF_RATE = 4;

  /** What a monitor works on. When the state says otherwise, the monitor stops. */
  record Assignment(long rollout, String target, CheckRounds.Task task, long round, long term) {
    /** What this node has to read for a rollout on a target, or null. */
    static @Nullable Assignment of(Master master, State state, long id, String name) {
      Rollout rollout = state.rollouts().open().get(id);
      Target target = master.ownTarget(state, name);
      if (rollout == null || target == null) {
        return null;
      }
      CheckRounds.Task task = CheckRounds.task(state, rollout);
      boolean concerned =
          switch (task) {
            case NONE -> false;
            case BASELINE -> rollout.awaited().contains(name);
            case SOAK -> rollout.baselines().contains(name);
          };
      return concerned
          ? new Assignment(id, name, task, rollout.round().getNumber(), target.term())
          : null;
    }
  }

  private final Master master;
  private final Assignment assignment;
  private final Consumer<CheckReport> reports;
  private @Nullable CompletableFuture<RoundChecks> checks;
  private Duration interval = INTERVAL;
  private long soakLeft;

  /** When the last read ended, if it showed that the checks hold. */
  private @Nullable Long heldAt;

  /** When the first of the latest reads without data started. */
  private @Nullable Long noDataSince;

  private boolean reportedHeld;
  private boolean reportedNoData;

  CheckMonitor(Master master, Assignment assignment, Consumer<CheckReport> reports) {
    this.master = master;
    this.assignment = assignment;
    this.reports = reports;
  }

  /** The reads of a soak on many targets are spread out, by about a millisecond for each target. */
  void start(Rollout rollout) {
    soakLeft = rollout.plan().soak().toNanos();
    long spread = Math.min(INTERVAL.toMillis(), rollout.baselines().size() + 1L);
    long offset = Math.floorMod(assignment.target.hashCode() * 31L, spread);
    master
        .loop()
        .after(isSoak() ? rollout.plan().settle().plusMillis(offset) : Duration.ZERO, this::poll);
  }

  private boolean isSoak() {
    return assignment.task == CheckRounds.Task.SOAK;
  }

  private void poll() {
    State state = master.state();
    if (!assignment.equals(Assignment.of(master, state, assignment.rollout, assignment.target))) {
      return;
    }
    Rollout rollout = state.rollouts().open().require(assignment.rollout);
    Target target = state.targets().require(assignment.target);
    // Until a device is synchronized, it may lack the change whose effect is being checked.
    boolean mayLackChange =
        rollout.plan().parts().contains(target.name())
            && target.link().getSync() != Link.Sync.DONE
            && target.stored().getDeviceCommit().getTransaction() == 0;
    String obstacle = mayLackChange ? obstacle(target.link()) : "";
    if (mayLackChange && obstacle.isEmpty()) {
      heldAt = null;
      master.loop().after(INTERVAL.dividedBy(10), this::poll);
      return;
    }
    if (checks == null) {
      checks = resolve(state, rollout, target);
    }
    long started = master.loop().nanos();
    checks
        .thenCompose(resolved -> read(target, resolved, obstacle))
        .exceptionally(this::faulty)
        .thenAcceptAsync(finding -> found(finding, started), master.loop());
  }

  private static String obstacle(Link link) {
    return link.getSilence().isEmpty() && link.getSync() == Link.Sync.REFUSED
        ? "the device refuses to be synchronized"
        : link.getSilence();
  }

  private CompletableFuture<RoundChecks> resolve(State state, Rollout rollout, Target target) {
    return master
        .modelLoading(state, target)
        .thenApplyAsync(
            loaded -> {
              try {
                RoundChecks resolved =
                    new RoundChecks(rollout, target.name(), master.schema(state, target), isSoak());
                Duration allowed = interval(Dialect.of(target.spec()), resolved.patterns().size());
                master.loop().execute(() -> interval = allowed);
                return resolved;
              } catch (BadInput unusable) {
                throw new CompletionException(unusable);
              }
            },
            master.workers());
  }

  private static Duration interval(Dialect dialect, int calls) {
    Duration allowed =
        dialect.rpcsPerMinute() == 0
            ? INTERVAL
            : Duration.ofMinutes((long) calls * SHARE_OF_RATE).dividedBy(dialect.rpcsPerMinute());
    return allowed.compareTo(INTERVAL) > 0 ? allowed : INTERVAL;
  }

  private CompletableFuture<CheckReport.Builder> read(
      Target target, RoundChecks resolved, String obstacle) {
    CompletableFuture<Reading> reading =
        obstacle.isEmpty()
            ? master.withSession(
                target.spec(), session -> session.readState(resolved.schema(), resolved.patterns()))
            : CompletableFuture.completedFuture(Reading.failed(resolved.patterns(), obstacle));
    return reading.thenApplyAsync(shown -> judge(resolved, shown), master.workers());
  }

  private CheckReport.Builder judge(RoundChecks resolved, Reading reading) {
    try {
      if (!isSoak()) {
        return report().setBaselines(resolved.baselines(reading));
      }
      resolved.compare(reading);
      return report().setHeld(true);
    } catch (CheckProblem problem) {
      return report().setFailure(problem.failure());
    }
  }

  private CheckReport.Builder faulty(Throwable failure) {
    String message =
        "%s: its checks cannot be read in this node: %s"
            .formatted(assignment.target, Throwables.getRootCause(failure).getMessage());
    return report()
        .setFailure(
            RolloutFailure.newBuilder()
                .setCause(RolloutFailure.Cause.NO_DATA)
                .setTarget(assignment.target)
                .setMessage(message));
  }

  private void found(CheckReport.Builder finding, long started) {
    long now = master.loop().nanos();
    Duration wait = interval;
    if (finding.getFailure().getCause() == RolloutFailure.Cause.NO_DATA) {
      heldAt = null;
      noDataSince = noDataSince == null ? started : noDataSince;
      if (!reportedNoData && now - noDataSince >= NO_DATA_FOR.toNanos()) {
        reportedNoData = true;
        reports.accept(finding.build());
      }
    } else if (finding.getHeld()) {
      noDataSince = null;
      soakLeft -= heldAt == null ? 0 : Math.min(now - heldAt, interval.plus(SLOW_READ).toNanos());
      heldAt = now;
      if (soakLeft > 0) {
        wait = Duration.ofNanos(Math.min(soakLeft, interval.toNanos()));
      } else if (!reportedHeld) {
        reportedHeld = true;
        reports.accept(finding.build());
      }
    } else {
      // A baseline or a failed check is the monitor's last report.
      reports.accept(finding.build());
      return;
    }
    master.loop().after(wait, this::poll);
  }

  private CheckReport.Builder report() {
    return CheckReport.newBuilder()
        .setRollout(assignment.rollout)
        .setRound(assignment.round)
        .setTarget(assignment.target)
        .setTerm(assignment.term);
  }
}
