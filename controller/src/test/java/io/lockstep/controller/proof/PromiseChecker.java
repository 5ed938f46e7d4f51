package io.lockstep.controller.proof;

import static io.lockstep.controller.proof.Promise.ATOMICITY;
import static io.lockstep.controller.proof.Promise.DURABILITY;
import static io.lockstep.controller.proof.Promise.FENCING;
import static io.lockstep.controller.proof.Promise.ISOLATION;
import static io.lockstep.controller.proof.Promise.ORDER;
import static io.lockstep.controller.proof.Promise.OUTBOX;
import static io.lockstep.controller.proof.Promise.RIGHTS;
import static io.lockstep.controller.proof.Promise.TERMINATION;

import com.google.common.collect.Sets;
import com.google.protobuf.ByteString;
import io.lockstep.api.log.Entry;
import io.lockstep.api.log.LogRecord;
import io.lockstep.api.log.StoredProposal;
import io.lockstep.api.log.WaveProgress;
import io.lockstep.api.v1.Event;
import io.lockstep.api.v1.Phase;
import io.lockstep.api.v1.PhaseState;
import io.lockstep.api.v1.TransactionStatus;
import io.lockstep.controller.core.command.Decider;
import io.lockstep.controller.core.state.EventOutbox;
import io.lockstep.controller.core.state.Replay;
import io.lockstep.controller.core.state.Rollout;
import io.lockstep.controller.core.state.SnapshotLoader;
import io.lockstep.controller.core.state.SnapshotWriter;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.model.change.OperationReader;
import io.lockstep.model.tree.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.LongStream;

/** Checks the promises that can be seen in the replicated state alone, after every record. */
public final class PromiseChecker {
  private PromiseChecker() {}

  /** Replays an entry, and checks each state on the way. */
  public static State replay(Decider decider, State start, Entry entry) {
    Replay replay = new Replay(start, entry.getTime());
    State before = replay.state();
    for (LogRecord record : entry.getRecordsList()) {
      replay.apply(record);
      State after = replay.state();
      if (record.hasProposal()) {
        order(before, record.getProposal());
        rights(before, record.getProposal());
      }
      if (record.hasTransaction()) {
        isolation(after, after.require(record.getTransaction().getIndex()));
      }
      fencing(before, after);
      outbox(before, after);
      before = after;
    }
    State end = before;
    end.open().values().forEach(transaction -> atomicity(end, transaction));
    start
        .history()
        .changesTo(
            end.history(),
            (index, was, is) -> {
              if (is != null) {
                atomicity(end, is);
              }
            });
    List<LogRecord> left = decider.stepsLeft(end);
    TERMINATION.require(left.isEmpty(), () -> "nothing woke the reconciler for " + left);
    return end;
  }

  private static void order(State state, LogRecord.ProposalMoved move) {
    if (!move.hasCommitted() && !move.hasApplied()) {
      return;
    }
    Phase phase = move.hasCommitted() ? Phase.COMMIT : Phase.APPLY;
    for (Transaction earlier : earlierOn(state, move.getIndex(), move.getTarget())) {
      StoredProposal proposal = earlier.proposal(move.getTarget());
      ORDER.require(
          earlier.isFailed() || isPast(proposal.getPhase(), proposal.getState(), phase),
          () ->
              "%d completes %s on %s before %d"
                  .formatted(move.getIndex(), phase, move.getTarget(), earlier.index()));
    }
  }

  /** Compares plain maps of values, and so shares nothing with the core's check of the scope. */
  private static void rights(State state, LogRecord.ProposalMoved move) {
    if (!move.hasApplied()) {
      return;
    }
    long index = move.getIndex();
    Transaction transaction = state.require(index);
    List<Path> writable =
        OperationReader.readPaths(transaction.proposal(move.getTarget()).getWritablePaths());
    if (writable.isEmpty()) {
      return;
    }
    FlatConfig was =
        FlatConfig.of(state.targets().require(move.getTarget()).through(index - 1).root());
    FlatConfig is = was.after(transaction.operations(move.getTarget()));
    for (Path path : Sets.union(was.facts().keySet(), is.facts().keySet())) {
      RIGHTS.require(
          Objects.equals(was.facts().get(path), is.facts().get(path))
              || writable.stream().anyMatch(granted -> granted.covers(path)),
          () -> index + " changes " + path + ", which its user may not");
    }
  }

  private static void isolation(State state, Transaction later) {
    Phase phase = later.phase();
    if (phase == Phase.ABORT || later.state() == PhaseState.FAILED) {
      return;
    }
    for (String target : later.targets()) {
      for (Transaction earlier : earlierOn(state, later.index(), target)) {
        boolean past =
            earlier.isFailed()
                ? phase != Phase.APPLY && earlier.status() == TransactionStatus.COMMITTED
                : isPast(earlier.phase(), earlier.state(), phase);
        ISOLATION.require(
            past || !earlier.isSerializable(),
            () ->
                "%d is in %s before serializable %d has finished it"
                    .formatted(later.index(), phase, earlier.index()));
      }
    }
  }

  private static boolean isPast(Phase at, PhaseState state, Phase phase) {
    return at.getNumber() > phase.getNumber() || (at == phase && state == PhaseState.COMPLETE);
  }

  private static List<Transaction> earlierOn(State state, long index, String target) {
    return state.open().values().stream()
        .filter(one -> one.index() < index && one.proposals().contains(target))
        .filter(one -> state.targetOf(one.index(), target) != null)
        .toList();
  }

  /** Checks a state between two entries. Readers see only such states. */
  private static void atomicity(State state, Transaction transaction) {
    long index = transaction.index();
    long deadline = transaction.stored().getApplyDeadline();
    TERMINATION.require(
        deadline == 0
            || transaction.status() != TransactionStatus.APPLIED
            || transaction.stored().getFinished() < deadline,
        () -> index + " is applied after its deadline");
    for (StoredProposal proposal : transaction.proposals().values()) {
      String name = proposal.getTarget();
      Target target = state.targetOf(index, name);
      boolean reported =
          transaction.stored().getFailure().getLeftoversList().stream()
              .anyMatch(leftover -> leftover.getTarget().equals(name));
      boolean committed =
          target != null && (target.window().contains(index) || proposal.getStanding());
      if (transaction.isFailed()) {
        ATOMICITY.require(
            !committed || reported, () -> index + " failed, and yet stands on " + name);
      } else {
        ATOMICITY.require(
            target == null || committed, () -> index + " is not committed on " + name);
      }
      // The undo of a rollout's wave goes on without a removed target, and must then say so.
      boolean leftOut =
          transaction.undoesWave() && target == null && proposal.getWarningsCount() > 0;
      ATOMICITY.require(
          transaction.status() != TransactionStatus.APPLIED
              || proposal.getApplied() != 0
              || leftOut,
          () -> index + " is applied, but not on " + name);
    }
  }

  private static void fencing(State before, State after) {
    FENCING.require(after.termFloor() >= before.termFloor(), () -> "the floor of terms fell");
    before
        .targets()
        .changesTo(
            after.targets(),
            (name, was, is) -> {
              long from = was == null ? before.termFloor() : was.term();
              long to = is == null ? after.termFloor() : is.term();
              FENCING.require(to >= from, () -> name + " goes from term " + from + " to " + to);
              FENCING.require(
                  is == null
                      || is.master().isEmpty()
                      || to > from
                      || (was != null && holder(was).equals(holder(is))),
                  () -> name + " gets a second master in term " + to);
            });
  }

  private static String holder(Target target) {
    return target.master() + "/" + target.mastership().getIncarnation();
  }

  /** Requires that the new events describe exactly the difference between the two states. */
  private static void outbox(State before, State after) {
    List<Event> written = new ArrayList<>();
    for (long sequence = before.events().next(); sequence < after.events().next(); sequence++) {
      Event event = after.events().get(sequence);
      OUTBOX.require(event.getSequence() == sequence, () -> "misnumbered " + event);
      written.add(event.toBuilder().clearSequence().clearTime().build());
    }
    IntentEventChecker.check(before, after, written);
    written.removeIf(Event::hasIntent);
    List<Event> due = new ArrayList<>();
    before
        .open()
        .changesTo(
            after.open(),
            (index, was, is) -> {
              TransactionStatus status = after.require(index).status();
              if (was == null || was.status() != status) {
                Event.Builder event = Event.newBuilder();
                event.getTransactionBuilder().setIndex(index).setStatus(status);
                due.add(event.build());
              }
            });
    before
        .targets()
        .changesTo(
            after.targets(),
            (name, was, is) -> due.addAll(was == null || is == null ? List.of() : due(was, is)));
    before
        .rollouts()
        .open()
        .changesTo(
            after.rollouts().open(),
            (id, was, is) -> due.addAll(due(was, after.rollouts().get(id))));
    OUTBOX.require(written.equals(due), () -> "events " + written + " in place of " + due);
  }

  private static List<Event> due(Rollout was, Rollout is) {
    List<Event> due = new ArrayList<>();
    Event.Builder event = Event.newBuilder();
    event.getRolloutBuilder().setId(is.id()).setStatus(is.status());
    if (was == null || was.status() != is.status()) {
      due.add(event.build());
    }
    for (WaveProgress wave : is.waves().values()) {
      if (was.wave(wave.getNumber()).getStatus() != wave.getStatus()) {
        event.getRolloutBuilder().setWave(wave.getNumber()).setWaveStatus(wave.getStatus());
        due.add(event.build());
      }
    }
    return due;
  }

  private static List<Event> due(Target was, Target is) {
    Event.Builder event = Event.newBuilder();
    if (was.term() != is.term() || !was.master().equals(is.master())) {
      event.getMastershipBuilder().setTarget(is.name()).setMaster(is.master()).setTerm(is.term());
    } else if (!was.link().equals(is.link())) {
      String silence = is.link().getSilence();
      event
          .getSyncBuilder()
          .setTarget(is.name())
          .setState(is.syncState(false))
          .setReason(silence.isEmpty() ? is.link().getRefusal() : silence);
    } else if (was.stored().getDrifted() != is.stored().getDrifted()) {
      event.getDriftBuilder().setTarget(is.name()).setDrifted(is.stored().getDrifted());
    } else {
      return List.of();
    }
    return List.of(event.build());
  }

  /** Requires equal states, ignoring how their events are divided into blocks. */
  public static void requireSame(Promise promise, State expected, State actual, String what) {
    promise.require(
        expected.equals(actual)
            || (events(expected).equals(events(actual))
                && expected.equals(withEvents(actual, expected.events()))),
        () -> what + " is\n" + actual + "\nand should be\n" + expected);
  }

  private static List<Event> events(State state) {
    return LongStream.range(state.events().first(), state.events().next())
        .mapToObj(state.events()::get)
        .toList();
  }

  private static State withEvents(State state, EventOutbox events) {
    return new State(
        state.version(),
        state.time(),
        state.cluster(),
        state.lastTransaction(),
        state.termFloor(),
        state.members(),
        state.load(),
        state.models(),
        state.targets(),
        state.open(),
        state.history(),
        state.heapUsage(),
        state.unconfirmed(),
        events,
        state.consumers(),
        state.rollouts(),
        state.keys());
  }

  public static void requireSnapshotKeeps(State state) {
    List<ByteString> pieces = new ArrayList<>();
    SnapshotWriter.write(state, pieces::add);
    requireSame(DURABILITY, state, SnapshotLoader.load(ByteString.copyFrom(pieces)), "a snapshot");
  }
}
