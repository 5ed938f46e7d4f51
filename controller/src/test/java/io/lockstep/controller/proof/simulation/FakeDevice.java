package io.lockstep.controller.proof.simulation;

import com.google.protobuf.util.Durations;
import io.lockstep.api.gnmi.ext.Commit;
import io.lockstep.api.log.Registration;
import io.lockstep.controller.proof.FlatConfig;
import io.lockstep.controller.proof.NaiveModel;
import io.lockstep.controller.proof.TraceFormat;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.Reading;
import io.lockstep.model.tree.Path;
import io.lockstep.southbound.DeviceWrite;
import io.lockstep.southbound.WriteOutcome;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;

/** A device: a flat configuration, master arbitration if it has that, and confirmed commits. */
final class FakeDevice {
  /** What the device, or the way to it, does with a Set that carries operations. */
  enum Reaction {
    ACCEPT(null, true, WriteOutcome.Kind.ACCEPTED),
    REFUSE(Fault.REFUSAL, false, WriteOutcome.Kind.REFUSED),
    APPLY_AND_REFUSE(Fault.REFUSAL_AFTER_APPLYING, true, WriteOutcome.Kind.REFUSED),
    BE_BUSY(Fault.BUSY_DEVICE, false, WriteOutcome.Kind.BUSY),
    DENY(Fault.DENIAL, false, WriteOutcome.Kind.DENIED),
    TIME_OUT(Fault.LOST_SET, false, WriteOutcome.Kind.TIMED_OUT),
    APPLY_AND_TIME_OUT(Fault.LOST_ANSWER, true, WriteOutcome.Kind.TIMED_OUT),
    APPLY_AND_DISCONNECT(Fault.BROKEN_CONNECTION, true, WriteOutcome.Kind.DISCONNECTED),
    DISCONNECT(null, false, WriteOutcome.Kind.DISCONNECTED);

    private final Fault fault;
    private final boolean applies;
    private final WriteOutcome.Kind outcome;

    Reaction(Fault fault, boolean applies, WriteOutcome.Kind outcome) {
      this.fault = fault;
      this.applies = applies;
      this.outcome = outcome;
    }
  }

  private record Timed(String id, FlatConfig before) {}

  final Registration registration;
  final boolean arbitrates;

  /** Scripted treatments of the next Sets. They take priority over random faults. */
  final Queue<Reaction> script = new ArrayDeque<>();

  /** Values that the device refuses. */
  final Set<String> disliked = new TreeSet<>();

  /**
   * The treatment of a Set that holds a refused value; null to refuse it, before or after applying.
   */
  Reaction toDisliked;

  /** The nodes that cannot reach it. */
  final Set<String> cutFrom = new TreeSet<>();

  /** The Sets received, as text, until a story takes them out. */
  final List<String> heard = new ArrayList<>();

  /** If not zero, the next sender is paused for this long after its last look at the lease. */
  Duration stallNextSender = Duration.ZERO;

  /** The Sets that have left a master and have not arrived yet. */
  int setsInFlight;

  DeviceView view = DeviceView.TRUE;
  final DeviceHealth health = new DeviceHealth();

  /** Each read breaks its connection, as when a Get crashes the server. */
  boolean dropsReaders;

  /** Notified of every change to the device's configuration. */
  final DeviceModel model;

  private final Scheduler scheduler;
  private final Set<FakeSession> sessions = new LinkedHashSet<>();
  private FlatConfig startup;
  private FlatConfig running;
  private boolean down;
  private long electedTerm;
  private Timed timed;
  private long commits;
  private int writes;

  FakeDevice(
      Scheduler scheduler,
      CommitChecker commitChecker,
      Registration registration,
      boolean arbitrates) {
    this.scheduler = scheduler;
    this.model = new DeviceModel(commitChecker, this);
    this.registration = registration;
    this.arbitrates = arbitrates;
    this.startup = FlatConfig.EMPTY;
    this.running = FlatConfig.EMPTY;
  }

  String name() {
    return registration.getSpec().getName();
  }

  /** What it holds after a restart, unless it is persistent. */
  FlatConfig startup() {
    return startup;
  }

  FlatConfig running() {
    return running;
  }

  /** Someone configures it at its console, and saves that edit. A timed commit locks them out. */
  void configure(List<Operation> operations) {
    if (timed == null) {
      scheduler.note(name() + " is edited by hand: " + TraceFormat.of(operations));
      model.edited(running, after(running, operations), operations);
      startup = after(startup, operations);
      running = after(running, operations);
    }
  }

  /** Saves the whole configuration as the startup file, which later changes do not update. */
  void save() {
    if (timed == null) {
      scheduler.note(name() + " is saved");
      model.edited(running, running, List.of(Operation.delete(Path.ROOT)));
      startup = running;
    }
  }

  private FlatConfig after(FlatConfig config, List<Operation> operations) {
    return config.after(NaiveModel.withChoices(operations)).map(view::spell);
  }

  void dropConnections() {
    hangUp(session -> true);
  }

  boolean connect(FakeSession session, String node) {
    return !down
        && !running.holds(DeviceHealth.CUT_OFF)
        && !cutFrom.contains(node)
        && sessions.add(session);
  }

  void disconnect(FakeSession session) {
    sessions.remove(session);
  }

  void setDown(boolean isDown) {
    down = isDown;
    hangUp(session -> isDown);
  }

  void cutFrom(String node) {
    cutFrom.add(node);
    hangUp(session -> session.isOf(node));
  }

  void restart() {
    hangUp(session -> true);
    revert();
    electedTerm = 0;
    if (!registration.getSpec().getPersistent()) {
      model.restarted(running, startup);
      running = startup;
    }
  }

  private void hangUp(Predicate<FakeSession> which) {
    List.copyOf(sessions).stream().filter(which).forEach(FakeSession::broken);
  }

  Reading read(List<Path> paths) {
    return view.show(running, paths);
  }

  /** How many Sets with operations have come. */
  int writes() {
    return writes;
  }

  /**
   * @param editsSeen how many outside edits there had been when the sender worked the Set out
   */
  WriteOutcome receive(String node, DeviceWrite write, int editsSeen) {
    FlatConfig before = running;
    WriteOutcome outcome = answer(write);
    if (running.holds(DeviceHealth.CUT_OFF)) {
      scheduler.after(Duration.ofMillis(100), this::dropConnections);
    }
    if (!write.operations().isEmpty()) {
      writes++;
      scheduler.check(() -> model.wasSet(before, running, write.term(), editsSeen));
    }
    String line =
        "%s <- %s, term %d: %s -> %s"
            .formatted(
                name(), node, write.term(), TraceFormat.of(write), TraceFormat.of(outcome.kind()));
    heard.add(line);
    scheduler.note(line);
    return outcome;
  }

  private WriteOutcome answer(DeviceWrite write) {
    if (arbitrates && write.term() < electedTerm) {
      return new WriteOutcome(WriteOutcome.Kind.DENIED, "a newer master has spoken");
    }
    electedTerm = write.term();
    Commit commit = write.commit();
    if (commit != null && !commit.hasCommit()) {
      return settle(commit);
    }
    if (timed != null) {
      return new WriteOutcome(WriteOutcome.Kind.REFUSED, "a commit awaits confirmation");
    }
    Reaction reaction = write.operations().isEmpty() ? Reaction.ACCEPT : react(write);
    if (reaction.applies) {
      if (commit != null && reaction.outcome != WriteOutcome.Kind.REFUSED) {
        time(commit);
      }
      running = after(running, write.operations());
    }
    return switch (reaction.outcome) {
      case ACCEPTED -> WriteOutcome.ACCEPTED;
      case REFUSED -> new WriteOutcome(reaction.outcome, "out of memory");
      case DENIED -> new WriteOutcome(reaction.outcome, "bad password");
      default -> new WriteOutcome(reaction.outcome, TraceFormat.of(reaction.outcome));
    };
  }

  private Reaction react(DeviceWrite write) {
    if (!script.isEmpty()) {
      return script.remove();
    }
    FlatConfig carried = FlatConfig.EMPTY.after(write.operations());
    if (disliked.stream().anyMatch(carried::holds)) {
      return toDisliked != null
          ? toDisliked
          : scheduler.oneIn(2) ? Reaction.APPLY_AND_REFUSE : Reaction.REFUSE;
    }
    return Arrays.stream(Reaction.values())
        .filter(reaction -> reaction.fault != null && scheduler.strikes(reaction.fault))
        .findFirst()
        .orElse(Reaction.ACCEPT);
  }

  private void time(Commit commit) {
    timed = new Timed(commit.getId(), running);
    startTimer(commit.getCommit().getRollbackDuration());
  }

  private void startTimer(com.google.protobuf.Duration time) {
    long number = ++commits;
    scheduler.after(
        Duration.ofMillis(Durations.toMillis(time)),
        () -> {
          if (commits == number && timed != null) {
            heard.add(name() + " takes the change back by its own timer");
            scheduler.note(name() + " takes the change back by its own timer");
            revert();
          }
        });
  }

  private WriteOutcome settle(Commit commit) {
    if (timed == null || !timed.id.equals(commit.getId())) {
      return new WriteOutcome(WriteOutcome.Kind.REFUSED, "no such commit");
    }
    if (commit.hasSetRollbackDuration()) {
      startTimer(commit.getSetRollbackDuration().getRollbackDuration());
      return WriteOutcome.ACCEPTED;
    }
    running = commit.hasCancel() ? timed.before : running;
    timed = null;
    return WriteOutcome.ACCEPTED;
  }

  private void revert() {
    running = timed == null ? running : timed.before;
    timed = null;
  }
}
