package io.lockstep.controller.proof.search;

import com.google.common.collect.Iterables;
import com.google.protobuf.ByteString;
import io.lockstep.api.log.Command;
import io.lockstep.api.log.Link;
import io.lockstep.api.log.Report;
import io.lockstep.api.log.StoredMember;
import io.lockstep.api.log.StoredReading;
import io.lockstep.api.v1.Isolation;
import io.lockstep.controller.core.Work;
import io.lockstep.controller.core.command.Decider;
import io.lockstep.controller.core.proposal.Plan;
import io.lockstep.controller.core.retention.StateLimits;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.controller.master.Convergence;
import io.lockstep.controller.proof.Commands;
import io.lockstep.controller.proof.FlatConfig;
import io.lockstep.controller.proof.NaiveModel;
import io.lockstep.controller.proof.Promise;
import io.lockstep.controller.proof.PromiseChecker;
import io.lockstep.model.Lab;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.OperationWriter;
import io.lockstep.model.change.Reading;
import io.lockstep.model.change.ReadingCodec;
import io.lockstep.model.drift.DeviceMadeDifferences;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * One canonical state of the production core. Each command is decided on it only once, with the
 * promises checked after every record, and the outcome is cached. Compared by identity.
 */
final class CoreState {
  /** The state after a command, and what the command made stale, with one bit per target. */
  record Step(CoreState to, int newTerms, int newlyOwed, int newConnections) {}

  /** A report before it is given its term and its revision. */
  record Telling(
      int target, String node, Job job, Report.Ending ending, boolean inTerm, boolean owedAsSent) {}

  /**
   * A piece of {@link Work} once the device has been read for it, as a value.
   *
   * @param reading what an observation showed
   */
  record Job(
      Report.Task task,
      long transaction,
      List<Long> merged,
      boolean carriesOwed,
      ByteString operations,
      StoredReading reading) {
    static Job of(Report.Task task, ByteString operations) {
      return new Job(task, 0, List.of(), false, operations, StoredReading.getDefaultInstance());
    }
  }

  /** All the states of one search. */
  static final class Space {
    private final Scope scope;
    private final Decider decider;
    private final Map<CanonicalState, CoreState> cores = new HashMap<>();

    Space(Scope scope) {
      this.scope = scope;
      this.decider = new Decider(scope, StateLimits.DEFAULT);
    }

    /** The initial state: the targets are added, and no node is live yet. */
    CoreState start() {
      List<Command> commands = new ArrayList<>(Commands.founding());
      commands.removeIf(command -> command.getRaiseFormat() > scope.format());
      commands.add(Commands.add(scope.targets()).build());
      return intern(decider.decide(State.EMPTY, commands, NOW).state());
    }

    int size() {
      return cores.size();
    }

    private CoreState intern(State state) {
      return cores.computeIfAbsent(CanonicalState.of(state), unused -> new CoreState(this, state));
    }
  }

  private static final long NOW = 1;

  /**
   * Stands for any stale term. A canonical state keeps no old terms, but the core treats every term
   * other than the current one alike.
   */
  private static final long ANOTHER_TERM = Long.MAX_VALUE;

  private final Space space;
  private final State state;
  private final Map<Command, Step> commanded = new HashMap<>();
  private final Map<Telling, Step> told = new HashMap<>();
  private final List<Optional<Work>> work = new ArrayList<>();
  private final Map<List<?>, List<Job>> jobs = new HashMap<>();
  private final List<FlatConfig> expected = new ArrayList<>();
  private final List<Long> deciders = new ArrayList<>();
  private List<Step> requests;

  private CoreState(Space space, State state) {
    this.space = space;
    this.state = state;
    List<Transaction> transactions =
        LongStream.rangeClosed(1, state.lastTransaction()).mapToObj(state::require).toList();
    for (Target target : state.targets().values()) {
      String name = target.name();
      work.add(Work.next(state, target));
      List<Transaction> standing =
          NaiveModel.standing(name, transactions, one -> one.proposal(name).getApplied() != 0);
      expected.add(NaiveModel.expected(FlatConfig.EMPTY, name, standing));
      deciders.add(standing.isEmpty() ? 0 : Iterables.getLast(standing).index());
    }
  }

  /** Works out what a master would send, as {@code PlanExecutor} does. */
  private static Job job(Work work, FlatConfig device) {
    Plan plan = work.plan().get();
    Reading reading = Reading.whole(device.tree());
    List<Operation> operations = List.of();
    StoredReading shown = StoredReading.getDefaultInstance();
    if (plan instanceof Plan.Send send) {
      operations = send.operations();
    } else if (plan instanceof Plan.Converge converge) {
      operations =
          Convergence.of(Lab.schema(), converge, reading, DeviceMadeDifferences.of(List.of()))
              .operations();
    } else {
      shown = ReadingCodec.write(reading.of(((Plan.Observe) plan).paths()));
    }
    boolean carriesOwed = work.owedRevision() != 0 || work.task() == Report.Task.OBSERVE;
    return new Job(
        work.task(),
        work.transaction(),
        work.merged(),
        carriesOwed,
        OperationWriter.write(operations),
        shown);
  }

  State state() {
    return state;
  }

  Target target(int target) {
    return state.targets().values().get(target);
  }

  boolean hasWork(int target) {
    return work.get(target).isPresent();
  }

  /** What a master may do next. After refusals it merges fewer proposals than it could. */
  List<Job> jobs(int target, FlatConfig device) {
    return jobs.computeIfAbsent(
        List.of(target, device),
        unused ->
            IntStream.rangeClosed(1, space.scope.transactions())
                .mapToObj(most -> Work.next(state, target(target), most))
                .flatMap(Optional::stream)
                .map(due -> job(due, device))
                .distinct()
                .toList());
  }

  /** What the device must hold, given the changes that were not aborted or undone. */
  FlatConfig expected(int target) {
    return expected.get(target);
  }

  /** The latest applied change on a target that was not undone, or 0. */
  long decider(int target) {
    return deciders.get(target);
  }

  boolean isLive(String node) {
    StoredMember member = state.members().get(node);
    return member != null && member.getLive();
  }

  Step setLive(String node, boolean live) {
    return commanded.computeIfAbsent(
        Command.newBuilder().setMember(StoredMember.newBuilder().setId(node).setLive(live)).build(),
        this::decide);
  }

  /** Every change, rollback and cancel that a client may ask for now. */
  List<Step> requests() {
    if (requests == null) {
      requests = new ArrayList<>();
      List<Command.Submit> submits = new ArrayList<>(space.scope.changes());
      for (long index = 1; index <= state.lastTransaction(); index++) {
        requests.add(decide(Command.newBuilder().setCancel(index).build()));
        for (Isolation isolation : List.of(Isolation.READ_COMMITTED, Isolation.SERIALIZABLE)) {
          submits.add(Commands.rollback(index).setIsolation(isolation).build());
        }
      }
      if (state.lastTransaction() < space.scope.transactions()) {
        submits.forEach(submit -> requests.add(submitTwice(submit)));
      }
      requests.removeIf(step -> step.to.equals(this));
    }
    return requests;
  }

  private Step submitTwice(Command.Submit submit) {
    Command.Submit.Builder spelled = submit.toBuilder();
    spelled.getSharesBuilderList().forEach(share -> share.setFormat(state.format()));
    Command command = Commands.keyed(Commands.of(spelled), "key-" + state.version(), false);
    Decider.Decision both = space.decider.decide(state, List.of(command, command), NOW);
    Promise.ONCE.require(
        both.results().get(0).equals(both.results().get(1))
            && both.state().lastTransaction() <= state.lastTransaction() + 1,
        () -> "two tries are answered " + both.results());
    return checked(both);
  }

  Step tell(Telling telling) {
    return told.computeIfAbsent(telling, unused -> decide(report(telling)));
  }

  /**
   * A report from an old term includes what was sent, as a master's does when its lease has
   * expired.
   */
  private Command report(Telling telling) {
    Target target = target(telling.target);
    Job job = telling.job;
    long owed = target.stored().getOwedRevision();
    return Command.newBuilder()
        .setReport(
            Report.newBuilder()
                .setTarget(target.name())
                .setNode(telling.node)
                .setTerm(telling.inTerm ? target.term() : ANOTHER_TERM)
                .setTask(job.task)
                .setEnding(telling.ending)
                .setReading(job.reading)
                .setTransaction(job.transaction)
                .addAllMerged(job.merged)
                .setOwedRevision(!job.carriesOwed ? 0 : telling.owedAsSent ? owed : owed - 1)
                .setLateOperations(telling.inTerm ? ByteString.EMPTY : job.operations))
        .build();
  }

  private Step decide(Command command) {
    return checked(space.decider.decide(state, List.of(command), NOW));
  }

  private Step checked(Decider.Decision decision) {
    if (decision.entry().getRecordsCount() == 0) {
      return new Step(this, 0, 0, 0);
    }
    State after = PromiseChecker.replay(space.decider, state, decision.entry());
    int newTerms = 0;
    int newlyOwed = 0;
    int newConnections = 0;
    for (int target = 0; target < work.size(); target++) {
      Target was = target(target);
      Target is = after.targets().require(was.name());
      if (is.term() != was.term() || !is.master().equals(was.master())) {
        newTerms |= 1 << target;
        newConnections |= is.link().getSync() == Link.Sync.NEEDED ? 1 << target : 0;
      }
      newlyOwed |=
          is.stored().getOwedRevision() != was.stored().getOwedRevision() ? 1 << target : 0;
    }
    return new Step(space.intern(after), newTerms, newlyOwed, newConnections);
  }
}
