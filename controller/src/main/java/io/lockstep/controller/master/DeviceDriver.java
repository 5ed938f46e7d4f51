package io.lockstep.controller.master;

import io.lockstep.api.log.Link;
import io.lockstep.api.log.Report;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.controller.core.Work;
import io.lockstep.controller.core.command.ConnectionSettings;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.model.change.OperationWriter;
import io.lockstep.southbound.DeviceSession;
import io.lockstep.southbound.WriteOutcome;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Drives one device. It runs one piece of work at a time, and starts the next only when the
 * previous report is in the log. Owned by the master's loop.
 */
final class DeviceDriver {
  /** If a connection lasted less than this, the backoff before the next one keeps growing. */
  private static final Duration SHORT_LIVED = Duration.ofSeconds(1);

  /**
   * A wait before the next attempt. After a refusal it applies only to the work that was refused.
   */
  private record Pause(TargetSpec spec, @Nullable Work refused) {}

  private final Master master;
  private final String name;
  private final Backoff backoff;
  private final Backoff reconnects;
  private final KeepAlive keepAlive;
  private final RetryBudget budget;
  private final MergeLimit mergeLimit = new MergeLimit();
  private @Nullable Work lastWork;
  private @Nullable MasterSession connection;

  /** The settings of the latest connection, which may be closed by now. */
  private @Nullable TargetSpec lastOpened;

  private long connectedAt;
  private @Nullable Pause pause;
  private boolean busy;

  /** The latest term in which anything may have reached the device. */
  private long usedTerm;

  DeviceDriver(Master master, String name) {
    this.master = master;
    this.name = name;
    this.backoff = new Backoff(name);
    this.reconnects = new Backoff(name);
    this.keepAlive = new KeepAlive(master.loop());
    this.budget = new RetryBudget(master.loop()::nanos);
  }

  @Nullable DeviceSession sessionFor(TargetSpec spec) {
    return connection != null && !connection.lost && ConnectionSettings.same(connection.spec, spec)
        ? connection.session
        : null;
  }

  /** Looks at the state, and starts the work that is due. It is safe to call at any time. */
  void step() {
    if (busy) {
      return;
    }
    State state = master.state();
    Target target = master.ownTarget(state, name);
    boolean lostWhileIdle =
        target != null
            && connection != null
            && connection.lost
            && connection.announcedTerm == target.term();
    if (lastOpened != null
        && target != null
        && !ConnectionSettings.same(lastOpened, target.spec())) {
      lastOpened = null;
      budget.forgetUnanswered();
    }
    if (connection != null && (target == null || sessionFor(target.spec()) == null)) {
      disconnect();
    }
    if (target == null) {
      // Stay busy for good, so that timers that are still pending do nothing.
      busy = true;
      master.retire(name);
    } else if (!target.mastership().getSuccessor().isEmpty()) {
      disconnect();
      report(report(target, Report.Task.RELEASE));
    } else if (lostWhileIdle && Work.mayReconnectInTerm(target)) {
      reconnect(target.term());
    } else if (connection == null
        && (target.link().getSync() != Link.Sync.NEEDED || usedTerm == target.term())) {
      // The device may have restarted before the next connection, so report and get a new term.
      report(
          report(target, Report.Task.PROBE)
              .setEnding(Report.Ending.DISCONNECTED)
              .setReason("the connection to " + target.spec().getAddress() + " was lost"));
    } else {
      Optional<Work> next = Work.next(state, target, mergeLimit.most());
      if (next.isEmpty()) {
        budget.reset();
      } else if (!isPaused(target, next.get())) {
        send(state, target, next.get());
      }
    }
  }

  /**
   * Replaces a connection that was lost with nothing in flight. If the device has lost no values,
   * the term continues and nothing is written to the log.
   */
  private void reconnect(long term) {
    keepAlive.lostWhileIdle();
    if (master.loop().nanos() - connectedAt >= SHORT_LIVED.toNanos()) {
      reconnects.reset();
    }
    busy = true;
    master.loop().after(reconnects.next(Backoff.AFTER_SILENCE), () -> verify(term));
  }

  private void verify(long term) {
    State state = master.state();
    Target target = master.ownTarget(state, name);
    if (target == null || target.term() != term || !Work.mayReconnectInTerm(target)) {
      busy = false;
      step();
      return;
    }
    new PlanExecutor(master, open(target), budget, state, target)
        .verify(Work.recheck(state, target))
        .thenAcceptAsync(
            outcome -> {
              keepAlive.used();
              if (outcome.kind() != WriteOutcome.Kind.ACCEPTED) {
                disconnect();
              }
              busy = false;
              step();
            },
            master.loop());
  }

  private MasterSession open(Target target) {
    MasterSession fresh = new MasterSession(master, target.spec(), this::step);
    connection = fresh;
    lastOpened = target.spec();
    connectedAt = master.loop().nanos();
    keepAlive.used();
    keepAlive.watch(fresh);
    return fresh;
  }

  private boolean isPaused(Target target, Work work) {
    return pause != null
        && ConnectionSettings.same(pause.spec, target.spec())
        && (pause.refused == null || pause.refused.isSameAs(work));
  }

  private void send(State state, Target target, Work work) {
    long term = target.term();
    if (!master.mayWrite(name, term)) {
      master.awaitLease(name);
      return;
    }
    if (lastWork == null || !lastWork.isSameAs(work)) {
      budget.begin(work);
    }
    lastWork = work;
    PlanExecutor executor =
        new PlanExecutor(
            master, connection == null ? open(target) : connection, budget, state, target);
    busy = true;
    pause = null;
    executor
        .start(work)
        .thenAcceptAsync(outcome -> ended(target, work, executor, outcome), master.loop());
  }

  private void ended(Target target, Work work, PlanExecutor executor, WriteOutcome outcome) {
    busy = false;
    keepAlive.used();
    if (executor.sender().tried()) {
      master.ended(outcome);
    }
    WriteOutcome.Kind kind = outcome.kind();
    boolean sent = executor.sender().mayHaveSent() && kind != WriteOutcome.Kind.UNREACHABLE;
    usedTerm = sent ? target.term() : usedTerm;
    if (kind == WriteOutcome.Kind.DISCONNECTED || kind == WriteOutcome.Kind.UNREACHABLE) {
      disconnect();
    }
    if (kind == WriteOutcome.Kind.UNREACHABLE) {
      keepAlive.unreachable();
    }
    boolean preparatory = work.task() == Report.Task.PROBE || work.task() == Report.Task.OBSERVE;
    // The smaller Sets that follow a refused merged Set share its time for retries.
    boolean decided =
        kind == WriteOutcome.Kind.ACCEPTED
            || (kind == WriteOutcome.Kind.REFUSED && work.merged().isEmpty());
    if (kind == WriteOutcome.Kind.UNREACHABLE || (!preparatory && decided)) {
      budget.reset();
    }
    if (work.task() == Report.Task.APPLY) {
      mergeLimit.note(kind, work.merged().size() + 1);
    }
    if (kind == WriteOutcome.Kind.ACCEPTED && work.task() == Report.Task.SYNCHRONIZE) {
      budget.noteSynchronized(work);
    }
    if (kind == WriteOutcome.Kind.WITHHELD && !sent) {
      step();
      return;
    }
    Report.Builder report =
        report(target, work.task())
            .mergeFrom(executor.findings().build())
            .setEnding(ending(kind))
            .setReason(outcome.reason())
            .setTransaction(work.transaction())
            .addAllMerged(work.merged())
            .setOwedRevision(work.owedRevision())
            .setRenewals(work.renewals());
    if (sent && kind != WriteOutcome.Kind.DENIED && !master.mayWrite(name, target.term())) {
      // The lease is gone. This node may have been paused between checking it and sending.
      report.setLateOperations(OperationWriter.write(executor.written()));
    }
    scheduleRetry(target, work, outcome);
    if (isWorthReporting(target, report)) {
      report(report);
    } else {
      step();
    }
  }

  private void scheduleRetry(Target target, Work work, WriteOutcome outcome) {
    boolean refused = outcome.kind() == WriteOutcome.Kind.REFUSED;
    if (outcome.kind() == WriteOutcome.Kind.ACCEPTED
        || (refused && work.task() != Report.Task.SYNCHRONIZE)) {
      backoff.reset();
      return;
    }
    Pause fresh = new Pause(target.spec(), refused ? work : null);
    pause = fresh;
    master
        .loop()
        .after(
            backoff.next(refused ? Backoff.AFTER_REFUSAL : Backoff.AFTER_SILENCE),
            () -> resume(fresh));
  }

  @SuppressWarnings("ReferenceEquality")
  private void resume(Pause over) {
    if (pause == over) {
      pause = null;
      step();
    }
  }

  /**
   * Suppresses repeats of the same failure, so that a fleet that is down or busy does not flood the
   * leader.
   */
  private static boolean isWorthReporting(Target target, Report.Builder report) {
    boolean unreachable = report.getEnding() == Report.Ending.UNREACHABLE;
    return !(unreachable || report.getEnding() == Report.Ending.STALLED)
        || !report.getLateOperations().isEmpty()
        || target.link().getDisconnected() != unreachable
        || !target.link().getSilence().equals(report.getReason());
  }

  private static Report.Ending ending(WriteOutcome.Kind kind) {
    return switch (kind) {
      case ACCEPTED -> Report.Ending.ACCEPTED;
      case REFUSED -> Report.Ending.REFUSED;
      // If a newer master caused the denial, its term is in the log, and the report is dropped.
      case DENIED, BUSY -> Report.Ending.STALLED;
      // Parts of a withheld Set were already sent, so its outcome is unknown too.
      case TIMED_OUT, WITHHELD -> Report.Ending.TIMED_OUT;
      case DISCONNECTED -> Report.Ending.DISCONNECTED;
      case UNREACHABLE -> Report.Ending.UNREACHABLE;
    };
  }

  private Report.Builder report(Target target, Report.Task task) {
    return Report.newBuilder().setTarget(name).setTerm(target.term()).setTask(task);
  }

  private void report(Report.Builder report) {
    busy = true;
    master.report(
        report,
        () -> {
          busy = false;
          step();
        });
  }

  private void disconnect() {
    if (connection != null) {
      budget.noteConnectionLost();
      connection.lost = true;
      connection.session.close();
      connection = null;
    }
  }
}
