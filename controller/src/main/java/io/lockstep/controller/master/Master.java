package io.lockstep.controller.master;

import io.lockstep.api.log.Command;
import io.lockstep.api.log.Report;
import io.lockstep.api.log.Result;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.controller.cluster.EventLoop;
import io.lockstep.controller.cluster.LeaderLink;
import io.lockstep.controller.cluster.LocalNode;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.model.schema.Schema;
import io.lockstep.southbound.DeviceSession;
import io.lockstep.southbound.WriteOutcome;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Keeps one {@link DeviceDriver} for each target that this node is master of, and wakes the drivers
 * that a state change affects. Owned by the master's loop.
 */
public final class Master {
  private final LocalNode node;
  private final LeaderLink leader;
  private final DeviceSession.Connector connector;
  private final EventLoop loop;
  private final Executor workers;
  private final BiFunction<State, Target, Schema> schemas;
  private final Consumer<WriteOutcome> outcomes;
  private final Map<String, DeviceDriver> drivers = new TreeMap<>();

  /**
   * The targets to wake once this node holds a lease: they were waiting for it, or for their model.
   */
  private final Set<String> blocked = new TreeSet<>();

  private final AtomicBoolean woken = new AtomicBoolean();
  private BiFunction<State, Target, CompletableFuture<?>> loading =
      (state, target) -> CompletableFuture.allOf();
  private final CheckMonitors checks;
  private State seen = State.EMPTY;

  /**
   * @param schemas gives a target's model, and may block while it is compiled
   * @param outcomes receives the outcome of each write to a device
   */
  public Master(
      LocalNode node,
      LeaderLink leader,
      DeviceSession.Connector connector,
      EventLoop loop,
      Executor workers,
      BiFunction<State, Target, Schema> schemas,
      Consumer<WriteOutcome> outcomes) {
    this.node = node;
    this.leader = leader;
    this.connector = connector;
    this.loop = loop;
    this.workers = workers;
    this.schemas = schemas;
    this.outcomes = outcomes;
    this.checks = new CheckMonitors(this, node.id());
  }

  /**
   * Delays each target's driver until its model is loaded. Call it before {@link #start}.
   *
   * @param loading completes once a target's model is loaded
   */
  public void waitForModelsWith(BiFunction<State, Target, CompletableFuture<?>> loading) {
    this.loading = loading;
  }

  public void start() {
    node.replica().onChange(this::wake);
    leader.onLease(this::wake);
    wake();
    new ReachabilityProber(node, leader, connector, loop).start();
  }

  /**
   * Runs {@code use} on a session with a device. It shares the master's session if there is one,
   * since devices allow few connections, and otherwise opens a temporary session.
   */
  public <T> CompletableFuture<T> withSession(
      TargetSpec target, Function<DeviceSession, CompletableFuture<T>> use) {
    return CompletableFuture.supplyAsync(
            () -> {
              DeviceDriver driver = drivers.get(target.getName());
              DeviceSession own = driver == null ? null : driver.sessionFor(target);
              if (driver == null || own == null) {
                return withNewSession(target, use);
              }
              // The master closes its session when it hands the target over, so retry on a new one.
              return use.apply(own)
                  .exceptionallyComposeAsync(
                      failure ->
                          own.equals(driver.sessionFor(target))
                              ? CompletableFuture.failedFuture(failure)
                              : withNewSession(target, use),
                      loop);
            },
            loop)
        .thenCompose(Function.identity());
  }

  private <T> CompletableFuture<T> withNewSession(
      TargetSpec target, Function<DeviceSession, CompletableFuture<T>> use) {
    DeviceSession session = connector.open(target, () -> {});
    return use.apply(session).whenComplete((value, failure) -> session.close());
  }

  private void wake() {
    if (woken.compareAndSet(false, true)) {
      loop.execute(this::catchUp);
    }
  }

  private void catchUp() {
    woken.set(false);
    State before = seen;
    State now = node.replica().state();
    seen = now;
    Set<String> concerned = new LinkedHashSet<>();
    if (leader.holdsLease()) {
      concerned.addAll(blocked);
      blocked.clear();
    }
    if (!before.cluster().equals(now.cluster())) {
      concerned.addAll(drivers.keySet());
    }
    before.targets().changesTo(now.targets(), (name, was, is) -> concerned.add(name));
    before.open().changesTo(now.open(), (index, was, is) -> addMoved(was, is, concerned));
    before
        .unconfirmed()
        .changesTo(
            now.unconfirmed(),
            (index, was, is) -> addMoved(null, now.transaction(index), concerned));
    checks.catchUp(now, concerned);
    for (String name : concerned) {
      DeviceDriver driver = drivers.get(name);
      if (driver == null && canStartDriver(now, name)) {
        driver = new DeviceDriver(this, name);
        drivers.put(name, driver);
      }
      if (driver != null) {
        driver.step();
      }
    }
  }

  /** False until the model is loaded: drivers that blocked on it would use up all the workers. */
  private boolean canStartDriver(State state, String name) {
    Target target = ownTarget(state, name);
    if (target == null) {
      return false;
    }
    CompletableFuture<?> model = loading.apply(state, target);
    boolean loaded = model.isDone();
    if (!loaded) {
      model.whenCompleteAsync(
          (done, failure) -> {
            blocked.add(name);
            wake();
          },
          loop);
    }
    return loaded;
  }

  private static void addMoved(
      @Nullable Transaction was, @Nullable Transaction is, Set<String> targets) {
    if (was != null && is != null) {
      was.proposals().changesTo(is.proposals(), (name, a, b) -> targets.add(name));
    } else if (is != null) {
      targets.addAll(is.targets());
    }
  }

  /** The target, or null unless its master is this node's current process. */
  @Nullable Target ownTarget(State state, String name) {
    Target target = state.targets().get(name);
    return target != null
            && target.master().equals(node.id())
            && target.mastership().getIncarnation() == node.identity().getIncarnation()
        ? target
        : null;
  }

  /** Whether a Set of this term may be sent now. Thread-safe. */
  boolean mayWrite(String name, long term) {
    // Check the lease first: it covers any state that is read afterwards.
    if (!leader.holdsLease()) {
      return false;
    }
    Target target = ownTarget(node.replica().state(), name);
    return target != null && target.term() == term;
  }

  void awaitLease(String name) {
    blocked.add(name);
  }

  void retire(String name) {
    drivers.remove(name);
  }

  /**
   * Sends a report, with unlimited retries, and runs {@code then} once the local state shows it.
   */
  void report(Report.Builder report, Runnable then) {
    report(
        Command.newBuilder().setReport(report.setNode(node.id())).build(),
        new Backoff(report.getTarget()),
        then);
  }

  void report(Command report, Backoff backoff, Runnable then) {
    leader
        .decide(report)
        .thenCompose(
            result -> node.replica().reached(result.getVersion()).thenApply(state -> result))
        .whenComplete(
            (result, failure) -> {
              if (failure == null && result.getRefusal() == Result.Refusal.NONE) {
                loop.execute(then);
              } else {
                // A refusal means a bug in the leader. Redoing the work would hit it again, so only
                // resend.
                Duration most = failure == null ? Backoff.AFTER_REFUSAL : Backoff.WITHOUT_LEADER;
                loop.after(backoff.next(most), () -> report(report, backoff, then));
              }
            });
  }

  State state() {
    return node.replica().state();
  }

  EventLoop loop() {
    return loop;
  }

  Executor workers() {
    return workers;
  }

  /** Completes once a target's model is loaded. */
  CompletableFuture<?> modelLoading(State state, Target target) {
    return loading.apply(state, target);
  }

  /** May block, so call it only on the workers. */
  Schema schema(State state, Target target) {
    return schemas.apply(state, target);
  }

  DeviceSession open(TargetSpec target, Runnable onLost) {
    return connector.open(target, () -> loop.execute(onLost));
  }

  void ended(WriteOutcome outcome) {
    outcomes.accept(outcome);
  }
}
