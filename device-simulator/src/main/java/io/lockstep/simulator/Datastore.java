package io.lockstep.simulator;

import io.grpc.Status;
import io.grpc.StatusException;
import io.lockstep.api.gnmi.SetRequest;
import io.lockstep.api.gnmi.ext.Commit;
import io.lockstep.api.gnmi.ext.Extension;
import io.lockstep.model.BadInput;
import io.lockstep.model.change.Operation;
import io.lockstep.model.gnmi.GnmiStatuses;
import io.lockstep.model.input.ValueReader;
import io.lockstep.model.schema.Mode;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** All the state of one device. Its lock makes each Set atomic. Thread-safe. */
final class Datastore {
  private static final Duration DEFAULT_ROLLBACK = Duration.ofMinutes(10);

  /** The configuration that a device has after a restart. */
  enum Startup {
    EMPTY,
    RUNNING,
    SAVED
  }

  /** A confirmed commit that awaits its confirmation. */
  private record Unconfirmed(String id, Branch before, Future<?> timer) {}

  private final SetHistory history;
  private final AtomicLong reads = new AtomicLong();
  private final ElectionIds electionIds = new ElectionIds();
  private final Faults faults = new Faults();
  private final Set<Runnable> watchers = new CopyOnWriteArraySet<>();
  private volatile FleetResources resources;
  private volatile Branch root = Branch.EMPTY;
  private volatile boolean cutOff;
  private Branch saved = Branch.EMPTY;
  private volatile Instant booted = Instant.now();
  private @Nullable Unconfirmed unconfirmed;

  /** Numbers the rollback timers, so that a timer that was cancelled too late does nothing. */
  private long timers;

  Datastore(FleetResources resources, SetHistory history) {
    this.resources = resources;
    this.history = history;
  }

  Branch root() {
    return root;
  }

  /** The fleet's model, plus the unmodeled nodes added to this device. Nodes are never removed. */
  Schema schema() {
    return resources.schema();
  }

  Instant booted() {
    return booted;
  }

  /** Returns an action that ends the watch. */
  Runnable watch(Runnable changed) {
    watchers.add(changed);
    return () -> watchers.remove(changed);
  }

  synchronized void set(SetRequest request, List<Operation> operations)
      throws BadInput, StatusException {
    if (faults.takeBusy()) {
      throw Status.UNAVAILABLE.withDescription("the device is busy; try again later").asException();
    }
    if (resources.traits().arbitrates()) {
      electionIds.admit(request);
    }
    Commit commit = commitOf(request);
    checkCommit(commit, operations);
    Refusal refusal = faults.takeRefusal(operations, root);
    if (refusal == null || refusal.afterApplying()) {
      Branch before = root;
      faults.checkAbsentDeletes(operations, before);
      Branch after = OperationApplier.apply(resources, before, operations);
      faults.checkDeletes(operations, before, after);
      publish(after);
      if (commit != null) {
        applyCommitAction(commit, before);
      }
      history.add(request);
    }
    if (refusal != null) {
      throw refusal
          .code()
          .toStatus()
          .withDescription(GnmiStatuses.bounded(refusal.message()))
          .asException();
    }
  }

  synchronized void changeOutOfBand(List<Operation> operations) throws BadInput {
    publish(OperationApplier.applyOutOfBand(resources, root, operations));
  }

  /** Sets a node that the fleet's model lacks. From now on the device accepts it in Sets too. */
  synchronized void addUnmodeled(Path path, String json) throws BadInput {
    Schema model =
        schema().find(path) != null
            ? schema()
            : schema().withAnydata(schema().require(path.parent()), path.last().name());
    Node node = new ValueReader(model, Mode.LENIENT).json(path, json);
    resources = resources.withModel(model);
    publish(Trees.put(root, path, node, 0));
  }

  synchronized void addOwnDefault(Path path, String text) throws BadInput {
    if (path.isKeyLeaf()
        || !path.holdsValue()
        || !(new ValueReader(schema(), Mode.LENIENT).text(path, text) instanceof Node.Leaf leaf)) {
      throw new BadInput(path + ": only a leaf that is no key can have a default");
    }
    faults.ownDefaults().put(path, leaf);
    publish(root);
  }

  synchronized void save() {
    saved = root;
  }

  synchronized void restart(Startup from) {
    rollBack();
    electionIds.forget();
    booted = Instant.now();
    if (from != Startup.RUNNING) {
      publish(from == Startup.SAVED ? saved : Branch.EMPTY);
    }
  }

  synchronized void changeFaults(Consumer<Faults> change) {
    change.accept(faults);
    publish(root);
  }

  ForcedState forcedState() {
    return faults.forcedState();
  }

  /** Whether the configuration holds a value that makes the device unreachable. */
  boolean isCutOff() {
    return cutOff;
  }

  synchronized List<String> describeFaults() {
    return faults.describe();
  }

  /** Takes no lock, so that an event loop never waits here for a large Set. */
  Faults.Lag lag() {
    return faults.lag();
  }

  Duration commitTime() {
    return faults.commitTime();
  }

  ReadFaults readFaults() {
    return faults.reads();
  }

  void countRead() {
    reads.incrementAndGet();
  }

  long readCount() {
    return reads.get();
  }

  synchronized long emptySetCount() {
    return history.empty();
  }

  synchronized long nonEmptySetCount() {
    return history.total() - history.empty();
  }

  synchronized List<TakenSet> sets() {
    return history.latest();
  }

  synchronized long setCount() {
    return history.total();
  }

  synchronized boolean awaitsConfirmation() {
    return unconfirmed != null;
  }

  private void publish(Branch next) {
    root = faults.ownDefaults().fill(next);
    cutOff = faults.cutsOff(root);
    watchers.forEach(Runnable::run);
  }

  private static @Nullable Commit commitOf(SetRequest request) {
    for (Extension extension : request.getExtensionList()) {
      if (extension.hasCommit()) {
        return extension.getCommit();
      }
    }
    return null;
  }

  private void checkCommit(@Nullable Commit commit, List<Operation> operations)
      throws BadInput, StatusException {
    if (commit != null) {
      checkForm(commit, operations);
    }
    if (commit == null || commit.hasCommit()) {
      // A master may still announce itself with an empty Set, since that changes nothing.
      if (unconfirmed != null && (commit != null || !operations.isEmpty())) {
        throw Status.FAILED_PRECONDITION
            .withDescription("a confirmed commit is in progress; confirm or cancel it first")
            .asException();
      }
    } else if (unconfirmed == null) {
      throw Status.FAILED_PRECONDITION
          .withDescription("no commit awaits confirmation")
          .asException();
    } else if (!unconfirmed.id().equals(commit.getId())) {
      throw new BadInput("the commit that awaits confirmation is not " + commit.getId());
    }
  }

  private static void checkForm(Commit commit, List<Operation> operations) throws BadInput {
    if (commit.getId().isEmpty() || commit.getActionCase() == Commit.ActionCase.ACTION_NOT_SET) {
      throw new BadInput("the commit extension needs an id and an action");
    }
    if (!commit.hasCommit() && !operations.isEmpty()) {
      throw new BadInput("a commit cannot be amended, so this Set must hold no operation");
    }
    if ((commit.hasCommit() || commit.hasSetRollbackDuration()) && millisToConfirm(commit) <= 0) {
      throw new BadInput("the rollback duration must be at least a millisecond");
    }
  }

  private void applyCommitAction(Commit commit, Branch before) {
    Branch fallback = unconfirmed == null ? before : unconfirmed.before();
    if (commit.hasCancel()) {
      rollBack();
    }
    endConfirmedCommit();
    if (commit.hasCommit() || commit.hasSetRollbackDuration()) {
      long timer = timers;
      unconfirmed =
          new Unconfirmed(
              commit.getId(),
              fallback,
              resources
                  .timers()
                  .schedule(() -> expire(timer), millisToConfirm(commit), TimeUnit.MILLISECONDS));
    }
  }

  private static long millisToConfirm(Commit commit) {
    if (commit.hasCommit() && !commit.getCommit().hasRollbackDuration()) {
      return DEFAULT_ROLLBACK.toMillis();
    }
    return DelayedCalls.millis(
        commit.hasCommit()
            ? commit.getCommit().getRollbackDuration()
            : commit.getSetRollbackDuration().getRollbackDuration());
  }

  private synchronized void expire(long timer) {
    if (timer == timers) {
      rollBack();
    }
  }

  private void rollBack() {
    if (unconfirmed != null) {
      publish(unconfirmed.before());
    }
    endConfirmedCommit();
  }

  private void endConfirmedCommit() {
    timers++;
    if (unconfirmed != null) {
      unconfirmed.timer().cancel(false);
      unconfirmed = null;
    }
  }
}
