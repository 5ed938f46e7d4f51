package io.lockstep.controller.proof.simulation;

import static io.lockstep.controller.proof.Promise.ONCE;
import static io.lockstep.controller.proof.Promise.ROLLOUT;

import io.lockstep.api.log.LogRecord;
import io.lockstep.api.log.WaveProgress;
import io.lockstep.api.v1.Rollout.Status;
import io.lockstep.api.v1.TransactionStatus;
import io.lockstep.api.v1.TransactionType;
import io.lockstep.api.v1.Wave;
import io.lockstep.controller.core.state.Rollout;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.controller.proof.NaiveModel;
import io.lockstep.controller.proof.TraceFormat;
import io.lockstep.model.change.Footprint;
import io.lockstep.model.change.OperationReader;
import io.lockstep.model.change.PathSet;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.function.Function;

/**
 * Checks what rollouts promise, after every record. It keeps its own account of each rollout's
 * transactions and passes, and judges a pass by what the devices really showed.
 */
final class RolloutChecker {
  /** Masters measure a soak on their own clocks, which drift, and their reads take time. */
  private static final double CLOCK_ERROR = 0.08;

  private static final long READ_NANOS = 50_000_000;

  private static final class Account {
    final List<Long> waves = new ArrayList<>();
    final Set<Integer> passed = new HashSet<>();
    long lastUndone = Long.MAX_VALUE;

    /** When the latest wave was applied, on the scheduler's clock. */
    long appliedAt;
  }

  private final Scheduler scheduler;
  private final Function<Target, FakeDevice> devices;
  private final Map<Long, Account> accounts = new HashMap<>();
  private final Set<String> keys = new HashSet<>();

  RolloutChecker(Scheduler scheduler, Function<Target, FakeDevice> devices) {
    this.scheduler = scheduler;
    this.devices = devices;
  }

  void replayed(State before, LogRecord record, State after) {
    if (record.hasSubmitted()) {
      submitted(before, after.require(after.lastTransaction()));
    } else if (record.hasTransaction()) {
      moved(after, after.require(record.getTransaction().getIndex()));
    } else if (record.hasConfirmation() && !record.getConfirmation().hasConfirmation()) {
      confirmationEnded(after, after.require(record.getConfirmation().getIndex()));
    } else if (record.hasRollout() && !record.getRollout().hasPruned()) {
      changed(after, record, after.rollouts().get(record.getRollout().getId()));
    } else if (record.hasKey() && after.rollouts().lastId() > keys.size()) {
      ONCE.require(
          keys.add(record.getKey().getKey()),
          () -> "the key " + record.getKey().getKey() + " started two rollouts");
    }
  }

  private void submitted(State before, Transaction transaction) {
    long id = transaction.stored().getRollout();
    if (id == 0) {
      return;
    }
    Rollout rollout = before.rollouts().open().require(id);
    Account account = accounts.get(id);
    if (transaction.type() == TransactionType.ROLLBACK) {
      long wave = transaction.stored().getRefersTo();
      ROLLOUT.require(
          account.waves.contains(wave) && wave < account.lastUndone,
          () -> "rollout " + id + " undoes " + wave + " out of order");
      account.lastUndone = wave;
      return;
    }
    int number = account.waves.size() + 1;
    ROLLOUT.require(
        rollout.status() == Status.RUNNING && (number == 1 || account.passed.contains(number - 1)),
        () -> "wave " + number + " of rollout " + id + " starts without a pass");
    ROLLOUT.require(
        number <= rollout.plan().waveCount()
            && transaction.targets().equals(rollout.plan().targetsOf(number)),
        () -> transaction.index() + " is not wave " + number + " of rollout " + id);
    ROLLOUT.require(
        transaction.stored().getApplyDeadline() != 0,
        () -> transaction.index() + " has no deadline");
    account.waves.add(transaction.index());
  }

  private void moved(State state, Transaction transaction) {
    ROLLOUT.require(
        !transaction.undoesWave() || !transaction.isFailed(),
        () -> "the undo " + TraceFormat.of(transaction));
    Account account = accounts.get(transaction.stored().getRollout());
    if (account != null && transaction.status() == TransactionStatus.APPLIED) {
      account.appliedAt = scheduler.nanos();
    }
    if (transaction.type() == TransactionType.CHANGE
        && transaction.status() == TransactionStatus.VALIDATED) {
      state.rollouts().open().values().forEach(rollout -> requireClearOf(rollout, transaction));
    }
  }

  private static void requireClearOf(Rollout rollout, Transaction other) {
    for (String name : other.targets()) {
      var part = rollout.plan().parts().get(name);
      if (part != null && other.stored().getRollout() != rollout.id()) {
        PathSet reserved =
            PathSet.of(Footprint.of(OperationReader.read(part.share().getOperations(), 0)));
        ROLLOUT.require(
            Footprint.of(OperationReader.read(other.proposal(name).getRequestedOperations(), 0))
                .stream()
                .noneMatch(reserved::overlaps),
            () -> other.index() + " writes what rollout " + rollout.id() + " has reserved");
      }
    }
  }

  /** A wave stops awaiting confirmation only because it has passed, or is being undone. */
  private void confirmationEnded(State state, Transaction transaction) {
    Rollout rollout = state.rollouts().open().get(transaction.stored().getRollout());
    if (rollout != null && !rollout.isFailed() && !transaction.isFailed()) {
      Account account = accounts.get(rollout.id());
      ROLLOUT.require(
          account.passed.contains(account.waves.indexOf(transaction.index()) + 1),
          () -> transaction.index() + " is confirmed before its wave has passed");
    }
  }

  private void changed(State state, LogRecord record, Rollout rollout) {
    Account account = accounts.computeIfAbsent(rollout.id(), id -> new Account());
    WaveProgress wave = record.getRollout().getWave();
    if (wave.getStatus() == Wave.Status.PASSED) {
      requireSoaked(state, rollout, wave.getNumber(), account);
      account.passed.add(wave.getNumber());
    }
    if (record.getRollout().hasProgress() || record.getRollout().hasWave()) {
      scheduler.note(TraceFormat.of(rollout));
    }
    if (record.getRollout().hasProgress()) {
      requireConsistent(state, rollout, account);
    }
  }

  private void requireSoaked(State state, Rollout rollout, int number, Account account) {
    long settle = (long) (rollout.plan().settle().toNanos() * (1 - CLOCK_ERROR));
    long soak = (long) (rollout.plan().soak().toNanos() * (1 - CLOCK_ERROR)) - READ_NANOS;
    ROLLOUT.require(
        account.waves.size() == number,
        () -> "wave " + number + " of rollout " + rollout.id() + " passes without having run");
    for (int earlier = 1; earlier <= number && !rollout.plan().checks().isEmpty(); earlier++) {
      for (String name : rollout.plan().baselineTargets(0, earlier)) {
        NavigableSet<Long> healthy =
            devices
                .apply(state.targets().require(name))
                .health
                .shownHealthy
                .tailSet(account.appliedAt + settle, true);
        ROLLOUT.require(
            !healthy.isEmpty() && healthy.last() - healthy.first() >= soak,
            () ->
                "wave %d of rollout %d passes, but %s was not seen healthy for its soak"
                    .formatted(number, rollout.id(), name));
      }
    }
  }

  /** {@link NaiveModel} then checks that the devices hold what these transactions amount to. */
  private void requireConsistent(State state, Rollout rollout, Account account) {
    List<Transaction> waves = account.waves.stream().map(state::require).toList();
    switch (rollout.status()) {
      case PAUSED -> {
        ROLLOUT.require(
            !rollout.progress().getPause().getMessage().isEmpty(),
            () -> "rollout " + rollout.id() + " is paused without a reason");
        scheduler.count(
            "rollout paused: " + TraceFormat.of(rollout.progress().getPause().getCause()));
      }
      case DONE -> {
        ROLLOUT.require(
            account.passed.size() == rollout.plan().waveCount()
                && waves.stream().allMatch(wave -> stands(state, wave)),
            () -> "rollout " + rollout.id() + " is done, but not on all its targets");
        scheduler.count("rollout done");
      }
      case UNDONE -> {
        ROLLOUT.require(
            waves.stream().allMatch(wave -> wave.isFinished() && !stands(state, wave)),
            () -> "rollout " + rollout.id() + " is undone, but one of its waves stands");
        scheduler.count(
            "rollout undone: " + TraceFormat.of(rollout.progress().getUndo().getCause()));
      }
      default -> {}
    }
  }

  private static boolean stands(State state, Transaction wave) {
    long undo = wave.stored().getRolledBackBy();
    return wave.isFailed()
        ? wave.proposals().values().stream().anyMatch(proposal -> proposal.getKept())
        : (undo == 0 || state.require(undo).status() != TransactionStatus.APPLIED)
            && wave.targets().stream().anyMatch(name -> state.targetOf(wave.index(), name) != null);
  }
}
