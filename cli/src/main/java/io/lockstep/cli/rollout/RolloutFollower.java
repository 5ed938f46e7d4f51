package io.lockstep.cli.rollout;

import io.lockstep.api.v1.GetRolloutRequest;
import io.lockstep.api.v1.Rollout;
import io.lockstep.api.v1.RolloutServiceGrpc;
import io.lockstep.api.v1.WatchRolloutRequest;
import io.lockstep.api.v1.Wave;
import io.lockstep.cli.client.CallFailed;
import io.lockstep.cli.client.Client;
import io.lockstep.cli.client.ResumableStream;
import io.lockstep.cli.terminal.Terminal;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;

/** Follows one rollout until it ends or pauses, even through a failover. */
public final class RolloutFollower {
  /** After this long without progress, the user is told what the rollout waits for. */
  private static final Duration QUIET = Duration.ofSeconds(10);

  private final Client client;
  private final Terminal terminal;
  private final Optional<Duration> timeout;

  /**
   * @param timeout how long to wait without progress. A wave that settles or soaks is making
   *     progress.
   */
  public RolloutFollower(Client client, Terminal terminal, Optional<Duration> timeout) {
    this.client = client;
    this.terminal = terminal;
    this.timeout = timeout;
  }

  public Rollout get(long id) throws InterruptedException {
    return client.read(
        RolloutServiceGrpc.getGetRolloutMethod(), GetRolloutRequest.newBuilder().setId(id).build());
  }

  /** Follows the rollout with a line for each step of each wave, or silently. */
  public Rollout await(Rollout start, boolean printsProgress) throws InterruptedException {
    return await(start, printsProgress ? new WaveProgress(terminal) : view -> {});
  }

  /** Returns the last view that was seen, also if the time is up or the cluster is unreachable. */
  Rollout await(Rollout start, Consumer<Rollout> each) throws InterruptedException {
    Rollout latest = start;
    each.accept(latest);
    WatchRolloutRequest request = WatchRolloutRequest.newBuilder().setId(start.getId()).build();
    try (ResumableStream<Rollout> views =
        client.stream(RolloutServiceGrpc.getWatchRolloutMethod(), () -> request)) {
      Duration stalled = Duration.ZERO;
      String told = "";
      while (isUnderWay(latest) && !isTimeUp(stalled)) {
        Duration wait = timeout.filter(limit -> limit.compareTo(QUIET) < 0).orElse(QUIET);
        try {
          Rollout next = views.next(wait);
          if (next == null) {
            break;
          } else if (!next.equals(latest)) {
            stalled = Duration.ZERO;
            latest = next;
            each.accept(latest);
          }
        } catch (TimeoutException quiet) {
          stalled = isSoaking(latest) ? Duration.ZERO : stalled.plus(wait);
          if (!isTimeUp(stalled) && !latest.getWaitingFor().equals(told)) {
            told = latest.getWaitingFor();
            terminal.note("  waiting for " + told);
          }
        }
      }
    } catch (CallFailed failure) {
      terminal.warn("cannot follow rollout " + start.getId() + ": " + failure.reason());
    }
    return latest;
  }

  private boolean isTimeUp(Duration stalled) {
    return timeout.filter(limit -> stalled.compareTo(limit) >= 0).isPresent();
  }

  private static boolean isUnderWay(Rollout rollout) {
    return rollout.getStatus() == Rollout.Status.RUNNING
        || rollout.getStatus() == Rollout.Status.UNDOING;
  }

  private static boolean isSoaking(Rollout rollout) {
    return rollout.getWavesList().stream()
        .map(Wave::getStatus)
        .anyMatch(status -> status == Wave.Status.SETTLING || status == Wave.Status.SOAKING);
  }
}
