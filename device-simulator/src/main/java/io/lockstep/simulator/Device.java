package io.lockstep.simulator;

import io.grpc.ServerInterceptors;
import io.grpc.ServerServiceDefinition;
import io.grpc.Status;
import io.lockstep.model.BadInput;
import io.lockstep.model.json.JsonWriter;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import io.lockstep.model.tree.Value;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * One simulated device: its configuration, and the faults that can be injected into it.
 * Thread-safe, but must not be called on gRPC's event loops. Each fault has taken effect when its
 * method returns. A malformed path or value causes an {@link IllegalArgumentException}.
 */
public final class Device {
  /** How long connections outlive a cut-off, so that the Set which caused it can be answered. */
  private static final Duration CUT_OFF_DELAY = Duration.ofMillis(100);

  private final String name;
  private final FleetResources resources;
  private final PortListener listener;
  private final ServerServiceDefinition control;
  private final Datastore store;

  /** Null if the fleet demands no password. The control service has an account of its own. */
  private final @Nullable LoginAccount login;

  /** Null while the device is down. Changes under this device's lock. */
  private volatile @Nullable GnmiService service;

  private boolean closed;
  private boolean downByCutOff;
  private final Runnable cutOffWatcher = this::followCutOffSoon;

  Device(
      String name,
      FleetResources resources,
      PortListener listener,
      ServerServiceDefinition control,
      int fleet) {
    this.name = name;
    this.resources = resources;
    this.listener = listener;
    this.control = control;
    store = new Datastore(resources, new SetHistory(fleet));
    login = resources.login() == null ? null : resources.login().copy();
  }

  public String name() {
    return name;
  }

  public int port() {
    return listener.port();
  }

  /** HOST:PORT. */
  public String address() {
    return resources.address(port());
  }

  public boolean isUp() {
    return service != null;
  }

  /** The device's configuration. Every writer in the tree is 0. */
  public Branch tree() {
    return store.root();
  }

  /** The device's configuration as RFC 7951 JSON. */
  public String json() {
    return JsonWriter.ietf(Path.ROOT, tree());
  }

  /** The value set at a text path: a leaf's canonical text, or else RFC 7951 JSON. */
  public Optional<String> value(String textPath) {
    Path path = resolve(textPath);
    return Optional.ofNullable(Trees.find(tree(), path))
        .map(
            node ->
                node instanceof Node.Leaf leaf ? leaf.value().text() : JsonWriter.ietf(path, node));
  }

  /**
   * The latest Sets that the device applied, empty Sets included, oldest first. Survives a restart.
   */
  public List<TakenSet> sets() {
    return store.sets();
  }

  /** How many Sets the device has applied since the fleet started. */
  public long setCount() {
    return store.setCount();
  }

  /** How many applied Sets held no operation, as a master's announcement does. */
  public long emptySetCount() {
    return store.emptySetCount();
  }

  /** How many applied Sets held an operation. */
  public long nonEmptySetCount() {
    return store.nonEmptySetCount();
  }

  /** How many Gets the device has received since the fleet started, failed Gets included. */
  public long getCount() {
    return store.readCount();
  }

  /** How many calls a lag or a slow commit is holding back. */
  public int waitingCalls() {
    GnmiService serving = service;
    return serving == null ? 0 : serving.waitingCalls();
  }

  /** Whether a confirmed commit awaits its confirmation. */
  public boolean awaitsConfirmation() {
    return store.awaitsConfirmation();
  }

  /** Describes the active faults. */
  public List<String> faults() {
    List<String> words = new ArrayList<>(store.describeFaults());
    if (!listener.idleLimit().isZero()) {
      words.add("closes connections idle for " + listener.idleLimit().toMillis() + " ms");
    }
    if (login != null) {
      words.addAll(login.describe());
    }
    return words;
  }

  /** Refuses every Set that holds an operation, until healed. */
  public void refuse() {
    refuse(Refusal.ALWAYS);
  }

  public void refuse(Refusal refusal) {
    Path path = resolve(refusal.path().isEmpty() ? "/" : refusal.path());
    store.changeFaults(faults -> faults.refuse(refusal, path));
  }

  /** Delays Sets and Gets. A delayed Set takes effect even if its caller has given up. */
  public void lag(Duration delay) {
    store.changeFaults(faults -> faults.lag(new Faults.Lag(delay, false)));
  }

  /** Applies each Set at once, but delays its answer. */
  public void lagAnswers(Duration delay) {
    store.changeFaults(faults -> faults.lag(new Faults.Lag(delay, true)));
  }

  /**
   * Makes each non-empty Set take this long, one after the other. A Set takes effect even if its
   * caller has gone. Gets do not wait, and show the configuration from before the Set.
   */
  public void commitSlowly(Duration time) {
    if (time.isNegative()) {
      throw new IllegalArgumentException("a commit's time cannot be negative");
    }
    store.changeFaults(faults -> faults.commitTime(time));
  }

  /** Answers NOT_FOUND to a Set that deletes something absent, and applies none of that Set. */
  public void failAbsentDeletes() {
    store.changeFaults(Faults::failAbsentDeletes);
  }

  /** Gives a leaf this value whenever it has none, from now on. The keys may be wildcards. */
  public void addOwnDefault(String textPath, String value) {
    try {
      store.addOwnDefault(resolve(textPath), value);
    } catch (BadInput e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
  }

  /**
   * Holds a state leaf at a value until healed, whatever the configuration says. A wildcard key
   * matches the entries that the device has, and a path without one creates its entries.
   */
  public void setState(String textPath, String value) {
    Path path = resolve(textPath);
    Node.Leaf leaf = new Node.Leaf(leafValue(path, false, value), 0);
    store.changeFaults(faults -> faults.forceState(path, leaf));
  }

  /**
   * Makes the device unreachable whenever a configuration leaf has this value, until healed. The
   * device returns when the value goes, as it does when a confirmed commit expires.
   */
  public void cutOffWhile(String textPath, String value) {
    Path path = resolve(textPath);
    CutOff cause = new CutOff(path, leafValue(path, true, value));
    store.watch(cutOffWatcher);
    store.changeFaults(faults -> faults.cutOffBy(cause));
  }

  /** Runs under the datastore's lock, perhaps on an event loop, where a port cannot be closed. */
  private void followCutOffSoon() {
    Runnable follow = () -> resources.control().execute(this::followCutOff);
    var unused =
        resources.timers().schedule(follow, CUT_OFF_DELAY.toMillis(), TimeUnit.MILLISECONDS);
  }

  private synchronized void followCutOff() {
    if (downByCutOff != store.isCutOff()) {
      downByCutOff = !downByCutOff;
      if (downByCutOff) {
        down();
      } else {
        up();
      }
    }
  }

  private Value leafValue(Path path, boolean config, String text) {
    try {
      return FaultInputParser.leafValue(store.schema(), path, config, text);
    } catch (BadInput e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
  }

  /** How many gNMI calls the device has rejected for a failed login since the fleet started. */
  public long failedLoginCount() {
    return login == null ? 0 : login.failures();
  }

  public boolean isAccountLocked() {
    return login != null && login.isLocked();
  }

  /** Locks the account after this many failed logins in a row, until healed. */
  public void lockAccountAfter(int failedLogins) {
    login().lockAfter(failedLogins);
  }

  /**
   * Sets the status code for a failed login. With PERMISSION_DENIED, Capabilities also needs no
   * login, as on gnxi's target.
   */
  public void answerFailedLoginsWith(Status.Code code) {
    login().answerWith(code);
  }

  /** Changes the password for gNMI, which healing does not undo. */
  public void changePassword(String password) {
    login().changePassword(password);
  }

  private LoginAccount login() {
    if (login == null) {
      throw new IllegalArgumentException("the fleet was started without a password");
    }
    return login;
  }

  /** Answers every Set with UNAVAILABLE, until healed. */
  public void busy() {
    busy(0);
  }

  public void busy(int times) {
    store.changeFaults(faults -> faults.busy(times));
  }

  /** Answers every Get and Subscribe with an error, until healed. */
  public void failReads(Status.Code code) {
    failReads(code, "/");
  }

  /** Like {@link #failReads(Status.Code)}, but a Get fails only if it overlaps the given path. */
  public void failReads(Status.Code code, String textPath) {
    if (code == Status.Code.OK) {
      throw new IllegalArgumentException("OK is no error");
    }
    Path path = resolve(textPath);
    changeReads(reads -> reads.failing(code, path));
  }

  /** Omits a subtree from the device's answers. The path's keys may be wildcards. */
  public void hide(String textPath) {
    Path path = resolve(textPath);
    if (path.isKeyLeaf()) {
      throw new IllegalArgumentException(path + ": a key cannot be hidden; hide its entry");
    }
    changeReads(reads -> reads.hiding(path));
  }

  /** Shows asterisks for each value in a subtree, except keys. The path's keys may be wildcards. */
  public void mask(String textPath) {
    Path path = resolve(textPath);
    changeReads(reads -> reads.masking(path));
  }

  /** Shows a hash in the style of crypt for each text in a subtree. The keys may be wildcards. */
  public void hash(String textPath) {
    Path path = resolve(textPath);
    changeReads(reads -> reads.hashing(path));
  }

  /** When a device encrypts its secrets with a new salt. */
  public enum Resalting {
    EACH_READ,
    EACH_SET
  }

  /** Shows a cipher text that keeps changing for each text in a subtree. */
  public void resalt(String textPath, Resalting when) {
    Path path = resolve(textPath);
    LongSupplier salt = when == Resalting.EACH_READ ? this::getCount : this::nonEmptySetCount;
    changeReads(reads -> reads.salting(path, salt));
  }

  /** Shows IPv6 addresses, IPv6 prefixes and MACs in upper case. */
  public void respell() {
    changeReads(ReadFaults::inUpperCase);
  }

  /** Answers each Get with a tree from the root, inside {@code ietf-restconf:data}. */
  public void wrapAnswers() {
    changeReads(reads -> reads.inForm(ReadFaults.AnswerForm.WRAPPED));
  }

  /** Answers each Get with a tree that the model lacks. */
  public void answerNatively() {
    changeReads(reads -> reads.inForm(ReadFaults.AnswerForm.NATIVE));
  }

  private void changeReads(UnaryOperator<ReadFaults> change) {
    store.changeFaults(faults -> faults.changeReads(change));
  }

  /**
   * Refuses each Set that would delete what a path matches, as a switch does for a physical port.
   * Such a node can still be replaced.
   */
  public void refuseDeletes(String textPath) {
    Path path = resolve(textPath);
    store.changeFaults(faults -> faults.refuseDeletes(path));
  }

  /**
   * Drops the connections, and then closes each new connection that is idle this long (1 s or
   * more).
   */
  public void closeIdleConnections(Duration after) {
    if (after.toSeconds() < 1) {
      throw new IllegalArgumentException("the idle time must be at least a second");
    }
    limitIdleTime(after);
  }

  private synchronized void limitIdleTime(Duration limit) {
    boolean reopen = isUp() && !limit.equals(listener.idleLimit());
    listener.limitIdleTime(limit);
    if (reopen) {
      down();
      up();
    }
  }

  /** Drops the connections and any delayed calls, and refuses new connections. No state is lost. */
  public synchronized void down() {
    stopServing();
    try {
      listener.suspend();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public void up() {
    try {
      open();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Drops the connections, forgets the master and the configuration, and comes up again. */
  public void restartEmpty() {
    restart(Datastore.Startup.EMPTY);
  }

  /** Like {@link #restartEmpty}, but keeps the configuration, except for an unconfirmed commit. */
  public void restartKeepingConfiguration() {
    restart(Datastore.Startup.RUNNING);
  }

  /**
   * Like {@link #restartEmpty}, but comes up with the configuration of the last {@link #save}, if
   * any.
   */
  public void restartFromSaved() {
    restart(Datastore.Startup.SAVED);
  }

  /** Saves the configuration, for {@link #restartFromSaved}. */
  public void save() {
    store.save();
  }

  private synchronized void restart(Datastore.Startup from) {
    down();
    store.restart(from);
    up();
  }

  /**
   * Adds a node that the model lacks, such as {@code /system/vendor:fans}. The device shows the
   * node and accepts it in Sets, and loses it when the node or an ancestor is deleted or replaced.
   */
  public void addUnmodeled(String textPath, String json) {
    try {
      store.addUnmodeled(FaultInputParser.unmodeledPath(resources.schema(), textPath), json);
    } catch (BadInput e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
  }

  /** Sets a value behind the controller's back: a leaf's text, or JSON. Only types are checked. */
  public void change(String textPath, String value) {
    change(List.of(), List.of(Map.entry(textPath, value)));
  }

  /** Deletes behind the controller's back. */
  public void delete(String textPath) {
    change(List.of(textPath), List.of());
  }

  void change(List<String> deletes, List<Map.Entry<String, String>> updates) {
    try {
      store.changeOutOfBand(FaultInputParser.operations(store.schema(), deletes, updates));
    } catch (BadInput e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
  }

  /**
   * Ends every fault, and brings the device up. Delayed calls now run, in their order of arrival.
   */
  public synchronized void heal() {
    store.changeFaults(Faults::heal);
    downByCutOff = false;
    if (login != null) {
      login.heal();
    }
    GnmiService serving = service;
    if (serving != null) {
      serving.delays().release();
    }
    limitIdleTime(Duration.ZERO);
    up();
  }

  synchronized void open() throws IOException {
    if (service == null && !closed) {
      GnmiService next = new GnmiService(resources, store);
      ServerServiceDefinition gnmi =
          login == null ? next.bindService() : ServerInterceptors.intercept(next, login);
      listener.open(List.of(gnmi, control));
      service = next;
    }
  }

  synchronized void close() {
    closed = true;
    stopServing();
    listener.close();
  }

  private void stopServing() {
    GnmiService serving = service;
    service = null;
    if (serving != null) {
      serving.stop();
    }
  }

  private Path resolve(String textPath) {
    try {
      return FaultInputParser.path(store.schema(), textPath);
    } catch (BadInput e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
  }

  @Override
  public String toString() {
    return name + " at " + address();
  }
}
