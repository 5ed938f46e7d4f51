package io.lockstep.simulator;

import io.grpc.ServerServiceDefinition;
import io.lockstep.model.BadInput;
import io.lockstep.model.json.JsonWriter;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One simulated device: what it holds, and the faults it can be given. For any thread but gRPC's
 * event loops. Each fault has taken effect when its method returns. A malformed path or value is an
 * {@link IllegalArgumentException}.
 */
public final class Device {
  private final String name;
  private final Site site;
  private final Listener listener;
  private final ServerServiceDefinition control;
  private final Datastore store;

  /** Null while the device is down. Changes under this device's lock. */
  private volatile @Nullable GnmiService service;

  private boolean closed;

  Device(String name, Site site, Listener listener, ServerServiceDefinition control, int fleet) {
    this.name = name;
    this.site = site;
    this.listener = listener;
    this.control = control;
    store = new Datastore(site, new SetHistory(fleet));
  }

  public String name() {
    return name;
  }

  public int port() {
    return listener.port();
  }

  /** HOST:PORT. */
  public String address() {
    return site.address(port());
  }

  public boolean isUp() {
    return service != null;
  }

  /** Its configuration. Every writer in it is 0. */
  public Branch tree() {
    return store.root();
  }

  /** Its configuration as RFC 7951 JSON. */
  public String json() {
    return JsonWriter.ietf(Path.ROOT, tree());
  }

  /** What was set at a text path: a leaf's canonical text, or else RFC 7951 JSON. */
  public Optional<String> value(String textPath) {
    Path path = resolve(textPath);
    return Optional.ofNullable(Trees.find(tree(), path))
        .map(
            node ->
                node instanceof Node.Leaf leaf ? leaf.value().text() : JsonWriter.ietf(path, node));
  }

  /** The latest Sets that it applied, empty ones too, the oldest first. They outlast a restart. */
  public List<TakenSet> sets() {
    return store.sets();
  }

  /** How many Sets it has applied since the fleet started. */
  public long setCount() {
    return store.setCount();
  }

  /** How many calls a lag is holding back. */
  public int waitingCalls() {
    GnmiService serving = service;
    return serving == null ? 0 : serving.delays().size();
  }

  /** Whether a confirmed commit awaits its confirmation. */
  public boolean awaitsConfirmation() {
    return store.awaitsConfirmation();
  }

  /** The faults that stand, in words. */
  public List<String> faults() {
    return store.describeFaults();
  }

  /** Refuses every Set that holds an operation, until healed. */
  public void refuse() {
    refuse(Refusal.ALWAYS);
  }

  public void refuse(Refusal refusal) {
    Path path = resolve(refusal.path().isEmpty() ? "/" : refusal.path());
    store.changeFaults(faults -> faults.refuse(refusal, path));
  }

  /** Sets and Gets wait, and a Set takes effect afterwards even if its caller has given up. */
  public void lag(Duration delay) {
    store.changeFaults(faults -> faults.lag(new Faults.Lag(delay, false)));
  }

  /** A Set takes effect at once, and its answer waits. */
  public void lagAnswers(Duration delay) {
    store.changeFaults(faults -> faults.lag(new Faults.Lag(delay, true)));
  }

  /** Answers every Set with UNAVAILABLE, until healed. */
  public void busy() {
    busy(0);
  }

  public void busy(int times) {
    store.changeFaults(faults -> faults.busy(times));
  }

  /** Drops its connections, with the calls that lag, and refuses new ones. It forgets nothing. */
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

  /** Drops its connections, forgets its master and its configuration, and comes up. */
  public void restartEmpty() {
    restart(false);
  }

  /** Likewise, but keeps its configuration, save a commit that was not confirmed. */
  public void restartKeepingConfiguration() {
    restart(true);
  }

  private synchronized void restart(boolean keep) {
    down();
    store.restart(keep);
    up();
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
      store.changeByHand(Console.operations(site.schema(), deletes, updates));
    } catch (BadInput e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
  }

  /** Ends refuse, lag, busy and down. Calls that a lag held back go ahead now, in their order. */
  public synchronized void heal() {
    store.changeFaults(Faults::heal);
    GnmiService serving = service;
    if (serving != null) {
      serving.delays().release();
    }
    up();
  }

  synchronized void open() throws IOException {
    if (service == null && !closed) {
      GnmiService next = new GnmiService(site, store);
      listener.open(List.of(next.bindService(), control));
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
      return Console.path(site.schema(), textPath);
    } catch (BadInput e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
  }

  @Override
  public String toString() {
    return name + " at " + address();
  }
}
