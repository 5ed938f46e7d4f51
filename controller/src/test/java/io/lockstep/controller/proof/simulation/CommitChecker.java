package io.lockstep.controller.proof.simulation;

import static io.lockstep.controller.proof.Promise.DURABILITY;
import static io.lockstep.controller.proof.Promise.FENCING;
import static io.lockstep.controller.proof.Promise.ONCE;
import static io.lockstep.controller.proof.Promise.ORDER;
import static io.lockstep.controller.proof.Promise.REPLAY;
import static io.lockstep.controller.proof.Promise.TERMINATION;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import io.lockstep.api.log.Command;
import io.lockstep.api.log.Entry;
import io.lockstep.api.log.Frame;
import io.lockstep.api.log.LogRecord;
import io.lockstep.api.log.Result;
import io.lockstep.api.v1.Event;
import io.lockstep.api.v1.TransactionType;
import io.lockstep.controller.core.command.Decider;
import io.lockstep.controller.core.state.Replay;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.controller.proof.PromiseChecker;
import io.lockstep.controller.proof.TraceFormat;
import io.lockstep.model.change.OperationReader;
import io.lockstep.southbound.DeviceWrite;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;

/**
 * Records every state that the log commits, at the moment of the commit. Whatever a node, a client
 * or a device sees later is checked against this record.
 */
final class CommitChecker {
  private final Scheduler scheduler;
  private final Decider decider;
  private final List<State> states = new ArrayList<>(List.of(State.EMPTY));
  private final NavigableMap<Long, Transaction> transactions = new TreeMap<>();
  private final List<Entry> entries = new ArrayList<>();
  private final List<Event> events = new ArrayList<>();
  private final Map<String, Long> madeByKey = new HashMap<>();
  private final Map<String, FakeSession> writers = new HashMap<>();
  private final Set<FakeSession> unchecked = new HashSet<>();
  private final Map<String, FakeDevice> byAddress = new HashMap<>();
  private final Map<Long, ByteString> partial = new HashMap<>();

  private final ClockChecker clock;
  private final RolloutChecker rollouts;
  private State seen = State.EMPTY;
  private boolean afterWithdrawal;

  CommitChecker(Scheduler scheduler, Decider decider) {
    this.scheduler = scheduler;
    this.decider = decider;
    this.clock = new ClockChecker(scheduler);
    this.rollouts =
        new RolloutChecker(scheduler, target -> byAddress.get(target.spec().getAddress()));
  }

  State latest() {
    return states.get(states.size() - 1);
  }

  /** The newest state that any node has had, and so that any client may know of. */
  State seen() {
    return seen;
  }

  /** Every transaction so far, in its latest state. */
  NavigableMap<Long, Transaction> transactions() {
    return transactions;
  }

  /** The log entries that took effect. */
  List<Entry> entries() {
    return entries;
  }

  /** Every event so far. */
  List<Event> events() {
    return events;
  }

  void count(String what) {
    scheduler.count(what);
  }

  void watch(FakeDevice device) {
    byAddress.put(device.registration.getSpec().getAddress(), device);
  }

  private DeviceModel modelOf(Target target) {
    return byAddress.get(target.spec().getAddress()).model;
  }

  void committed(ByteString bytes) {
    try {
      Frame frame = Frame.parseFrom(bytes);
      ByteString whole = partial.merge(frame.getEntryId(), frame.getData(), ByteString::concat);
      if (frame.getPart() + 1 == frame.getParts()) {
        partial.remove(frame.getEntryId());
        committed(Entry.parseFrom(whole));
      }
    } catch (InvalidProtocolBufferException e) {
      throw new IllegalStateException(e);
    }
  }

  private void committed(Entry entry) {
    State before = latest();
    if (entry.getVersion() != before.version()) {
      scheduler.count("void entry");
      return;
    }
    State after = PromiseChecker.replay(decider, before, entry);
    clock.committed(before, after);
    states.add(after);
    entries.add(entry);
    scheduler.count("entry");
    Replay replay = new Replay(before, entry.getTime());
    for (LogRecord record : entry.getRecordsList()) {
      State was = replay.state();
      replay.apply(record);
      remember(was, record, replay.state());
      rollouts.replayed(was, record, replay.state());
    }
  }

  private void remember(State before, LogRecord record, State after) {
    while (events.size() + 1 < after.events().next()) {
      Event event = after.events().get(events.size() + 1);
      events.add(event);
      if (event.hasIntent()) {
        count("intent " + TraceFormat.of(event.getIntent().getState()));
      }
    }
    before.open().changesTo(after.open(), (index, was, is) -> remember(is));
    before.history().changesTo(after.history(), (index, was, is) -> remember(is));
    boolean inAbort = afterWithdrawal;
    afterWithdrawal = record.getProposal().hasWithdrawn();
    if (record.hasSubmitted()) {
      submitted(before, after.require(after.lastTransaction()));
    } else if (record.getProposal().hasDispatched()) {
      Target target = before.targets().require(record.getProposal().getTarget());
      if (target.head() != record.getProposal().getIndex()) {
        scheduler.count(
            "dispatched ahead: " + TraceFormat.of(target.stored().getRegistration().getMerge()));
      }
    } else if (record.getProposal().hasKept()) {
      scheduler.count("kept for a later one");
    } else if (record.hasPruned()) {
      scheduler.count(record.getPruned().getTrimmedCount() > 0 ? "trimming" : "pruning");
    } else if (record.hasTarget()) {
      String name = record.getTarget().getTarget();
      if (!record.getTarget().getOwedSettled().isEmpty()) {
        Target target = before.targets().require(name);
        scheduler.count("restore refused");
        modelOf(target).excuse(target.owed().keys());
      } else if (record.getTarget().hasDroppedOwedPaths()) {
        modelOf(before.targets().require(name))
            .excuse(OperationReader.readPaths(record.getTarget().getDroppedOwedPaths()));
      } else if (record.getTarget().hasFound()) {
        scheduler.count("prior values found");
        modelOf(before.targets().require(name)).wasAdopted();
      } else if (record.getTarget().hasOwed() && !inAbort) {
        modelOf(before.targets().require(name))
            .isOwedAgain(OperationReader.readPaths(record.getTarget().getOwed().getPaths()));
      }
      Target target = after.targets().get(name);
      scheduler.note(target == null ? name + " is removed" : TraceFormat.of(target));
    }
  }

  private void remember(Transaction now) {
    if (now == null || now.edits().isEmpty()) {
      return;
    }
    Transaction was = transactions.put(now.index(), now);
    if (now.isFinished() && !was.isFinished()) {
      scheduler.note(TraceFormat.of(now));
      scheduler.count(
          now.isFailed()
              ? "aborted: " + TraceFormat.of(now.stored().getFailure().getCause())
              : "applied: " + TraceFormat.of(now.type()));
    } else if (now.isFailed() && !was.isFailed()) {
      scheduler.note(now.index() + " fails");
    }
  }

  private void submitted(State before, Transaction transaction) {
    long index = transaction.index();
    ORDER.require(index == before.lastTransaction() + 1, () -> "a gap before " + index);
    String key = transaction.stored().getKey();
    Long earlier = key.isEmpty() ? null : madeByKey.put(key, index);
    ONCE.require(
        earlier == null || hasExpired(key, transactions.get(earlier), before),
        () -> "the key " + key + " made both " + earlier + " and " + index);
    for (String name : transaction.targets()) {
      modelOf(before.targets().require(name)).requests.submitted(index);
      ByteString asked = transaction.proposal(name).getRequestedOperations();
      if (transaction.stored().getMigrates()) {
        scheduler.count("migration");
        modelOf(before.targets().require(name)).excuse(OperationReader.readPaths(asked));
      }
      scheduler.note(
          "%s %d (%s, of %d%s%s%s) on %s: %s"
              .formatted(
                  transaction.type(),
                  index,
                  transaction.stored().getIsolation(),
                  transaction.stored().getRefersTo(),
                  transaction.stored().getForced() ? ", forced" : "",
                  transaction.stored().getIntents().getAdopt() ? ", adopt" : "",
                  transaction.stored().getIntents().getKeep() ? ", keep" : "",
                  name,
                  TraceFormat.of(OperationReader.read(asked, 0))));
    }
  }

  private boolean hasExpired(String key, Transaction first, State now) {
    return states.stream()
        .map(state -> state.keys().byKey().get(key))
        .anyMatch(
            kept ->
                kept != null
                    && kept.getTransaction() == first.index()
                    && kept.getExpires() <= now.time());
  }

  /** Checks a state that a node has reached by deciding, by replay or from a snapshot. */
  void replicated(State state) {
    // Only a sample is compared: comparing is the costliest step, and a difference would persist.
    if (scheduler.below(32) == 0) {
      PromiseChecker.requireSame(
          REPLAY, states.get((int) state.version()), state, "a node's state");
    }
    seen = state.version() > seen.version() ? state : seen;
  }

  /** Whether the log has had this state after a whole entry. */
  boolean hasHad(State state) {
    State whole = states.get((int) state.version());
    return whole.events().next() == state.events().next()
        && revisions(whole).equals(revisions(state));
  }

  private static List<Long> revisions(State state) {
    return state.targets().values().stream().map(target -> target.stored().getRevision()).toList();
  }

  /** Checks an answer that a client has received. */
  void acknowledged(Command command, Result result) {
    DURABILITY.require(
        result.getVersion() <= latest().version()
            && result.getTransaction()
                <= (command.hasStartRollout() || command.hasControlRollout()
                    ? latest().rollouts().lastId()
                    : latest().lastTransaction()),
        () -> "an answer that the log does not hold: " + result);
    if (result.getReason().startsWith("the fleet's configuration would")) {
      scheduler.count("no room for configuration");
      TERMINATION.require(
          command.getSubmit().getType() != TransactionType.ROLLBACK
              && command.getSubmit().getType() != TransactionType.RESTORE,
          () -> "an undo is refused: " + result);
    }
    Long made = madeByKey.get(command.getIdempotency().getKey());
    if (result.getRefusal() == Result.Refusal.NONE) {
      boolean cancels = command.getSubmit().getRefersTo() == result.getTransaction();
      DURABILITY.require(
          made != null || cancels || !command.hasSubmit(),
          () -> "the log lacks what was acknowledged: " + result);
      ONCE.require(
          made == null || made == result.getTransaction(),
          () -> "the key that made " + made + " is answered " + result);
    }
  }

  /** Whether the connection of the target's current term is still open. */
  boolean isConnected(Target target) {
    FakeSession session = writers.get(target.name() + "/" + target.term());
    return session != null && !session.isOver() && !unchecked.contains(session);
  }

  /** Called once the master has had time to compare a device that it has read. */
  void compared(FakeSession session) {
    unchecked.remove(session);
  }

  /** Called when a master has checked its lease for the last time, and is about to send. */
  void permitted(FakeNode node, FakeSession session, FakeDevice device, DeviceWrite write) {
    String name = device.name();
    FakeSession earlier = writers.put(name + "/" + write.term(), session);
    if (earlier != null && !earlier.equals(session)) {
      FENCING.require(
          earlier.isOver() && earlier.isOf(node.id()),
          () -> "two connections at once to " + name + " in term " + write.term());
      scheduler.count("connection made again within a term");
      if (!device.registration.getSpec().getPersistent()) {
        unchecked.add(session);
      }
    }
    FENCING.require(
        write.epoch() == latest().cluster().getEpoch() && write.epoch() > 0,
        () -> "an election ID without the cluster's creation time");
    Target target = latest().targets().get(name);
    boolean removed =
        target == null
            || !target.spec().getAddress().equals(device.registration.getSpec().getAddress());
    FENCING.require(
        removed
            || (target.master().equals(node.id())
                && target.mastership().getIncarnation() == node.incarnation()),
        () -> node.id() + " writes to a target that was handed on: " + TraceFormat.of(target));
  }
}
