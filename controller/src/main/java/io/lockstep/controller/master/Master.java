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
 * Keeps one {@link DeviceDriver} for each target that this node is master of, and wakes those that
 * a change of the state concerns. Owned by the master's loop.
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

  /** Those that have work, and wait for the lease. */
  private final Set<String> starved = new TreeSet<>();

  private final AtomicBoolean woken = new AtomicBoolean();
  private BiFunction<State, Target, CompletableFuture<?>> loading =
      (state, target) -> CompletableFuture.allOf();
  private State seen = State.EMPTY;

  /**
   * @param schemas gives a target's model, and may wait for it to be compiled
   * @param outcomes told how each write to a device ended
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
  }

  /**
   * Before {@link #start}.
   *
   * @param loading completes once a target's model is at hand
   */
  public void takeOnTargetsAfter(BiFunction<State, Target, CompletableFuture<?>> loading) {
    this.loading = loading;
  }

  public void start() {
    node.replica().onChange(this::wake);
    leader.onLease(this::wake);
    wake();
    new ReachabilityProber(node, leader, connector, loop).start();
  }

  /**
   * Lends a session with a device until the use of it completes: the master's own if there is one,
   * since devices allow few, or else one that is opened for the purpose.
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
              // The master hangs up when it hands the target on, whoever else is using the session.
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
      concerned.addAll(starved);
      starved.clear();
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
    for (String name : concerned) {
      DeviceDriver driver = drivers.get(name);
      if (driver == null && canTakeOn(now, name)) {
        driver = new DeviceDriver(this, name);
        drivers.put(name, driver);
      }
      if (driver != null) {
        driver.step();
      }
    }
  }

  /** A thousand drivers that waited for one model would leave no worker for the other targets. */
  private boolean canTakeOn(State state, String name) {
    Target target = ownTarget(state, name);
    if (target == null) {
      return false;
    }
    CompletableFuture<?> model = loading.apply(state, target);
    boolean loaded = model.isDone();
    if (!loaded) {
      model.whenCompleteAsync(
          (done, failure) -> {
            starved.add(name);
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

  /** The target, if the state gives it to this very run of this node. */
  @Nullable Target ownTarget(State state, String name) {
    Target target = state.targets().get(name);
    return target != null
            && target.master().equals(node.id())
            && target.mastership().getIncarnation() == node.identity().getIncarnation()
        ? target
        : null;
  }

  /** Whether a Set of this term may leave now. Any thread may ask. */
  boolean mayWrite(String name, long term) {
    // The lease is read first: it vouches for any state at least as new as the one at that time.
    if (!leader.holdsLease()) {
      return false;
    }
    Target target = ownTarget(node.replica().state(), name);
    return target != null && target.term() == term;
  }

  void awaitLease(String name) {
    starved.add(name);
  }

  void retire(String name) {
    drivers.remove(name);
  }

  /** Tells the leader, however long that takes, and goes on once the local state shows it. */
  void report(Report.Builder report, Runnable then) {
    report(
        Command.newBuilder().setReport(report.setNode(node.id())).build(),
        new Backoff(report.getTarget()),
        then);
  }

  private void report(Command report, Backoff backoff, Runnable then) {
    leader
        .decide(report)
        .thenCompose(
            result -> node.replica().reached(result.getVersion()).thenApply(state -> result))
        .whenComplete(
            (result, failure) -> {
              if (failure == null && result.getRefusal() == Result.Refusal.NONE) {
                loop.execute(then);
              } else {
                // A refusal is a fault in the leader, which doing the work again would only meet
                // again.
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

  /** Only on the workers. */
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
