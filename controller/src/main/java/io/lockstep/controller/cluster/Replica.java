package io.lockstep.controller.cluster;

import com.google.protobuf.ByteString;
import io.lockstep.api.log.Entry;
import io.lockstep.api.log.Frame;
import io.lockstep.controller.core.state.SnapshotLoader;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.log.LogFailure;
import io.lockstep.controller.log.LogStateMachine;
import java.io.IOException;
import java.io.InputStream;
import java.util.Collection;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** This node's copy of the state. The log's thread changes it, and any thread may read it. */
public final class Replica implements LogStateMachine {
  /**
   * An entry that this node decided, with its resulting state, so that replay can reuse that state.
   */
  private record Expected(long entryId, State after) {}

  private final EntryFrames frames = new EntryFrames();
  private final List<Runnable> listeners = new CopyOnWriteArrayList<>();
  private final NavigableMap<Long, CompletableFuture<State>> awaited = new TreeMap<>();
  private volatile State state = State.EMPTY;
  private volatile @Nullable Expected expected;
  private volatile long lastEntryId;
  private final AtomicLong arrivals = new AtomicLong();

  public State state() {
    return state;
  }

  /** The listener runs on the log's thread after each change, and must not block. */
  public void onChange(Runnable listener) {
    listeners.add(listener);
  }

  /** Completes with the first state of at least this version, possibly on the log's thread. */
  public CompletableFuture<State> reached(long version) {
    synchronized (awaited) {
      State now = state;
      return now.version() >= version
          ? CompletableFuture.completedFuture(now)
          : awaited.computeIfAbsent(version, unused -> new CompletableFuture<>()).copy();
    }
  }

  /** How many frames (blank ones included) and snapshots the log has delivered. */
  long arrivals() {
    return arrivals.get();
  }

  void expect(long entryId, State after) {
    expected = new Expected(entryId, after);
  }

  /** Whether this entry is the last that took effect. */
  boolean isAt(long entryId) {
    return lastEntryId == entryId;
  }

  @Override
  public void replay(ByteString bytes) {
    arrivals.incrementAndGet();
    try {
      Frame frame = Frame.parseFrom(bytes);
      EntryFrames.Joined joined = frames.add(frame);
      if (joined == null) {
        return;
      }
      Expected own = expected;
      State after =
          own != null
                  && own.entryId == frame.getEntryId()
                  && own.after.version() == state.version() + 1
              ? own.after
              : stateBefore(joined).replay(Entry.parseFrom(joined.entry()));
      if (after.version() != state.version()) {
        lastEntryId = frame.getEntryId();
        publish(after);
      }
    } catch (IOException e) {
      throw new IllegalStateException("an entry of the log is damaged", e);
    }
  }

  private State stateBefore(EntryFrames.Joined joined) throws IOException {
    InputStream backup = joined.backup();
    return backup == null || state.isCreated() ? state : Snapshots.readBackup(backup).contents();
  }

  @Override
  public Optional<Snapshot> capture() {
    State now = state;
    return frames.isMidEntry() ? Optional.empty() : Optional.of(out -> Snapshots.write(now, out));
  }

  @Override
  public void restore(InputStream snapshot) throws IOException {
    State restored;
    try {
      restored = Snapshots.read(snapshot);
    } catch (IOException e) {
      throw e.getCause() instanceof SnapshotLoader.NewerFormat
          ? new LogFailure("a snapshot cannot be read: " + e.getMessage() + "; upgrade this node")
          : e;
    }
    arrivals.incrementAndGet();
    frames.clear();
    lastEntryId = 0;
    publish(restored);
  }

  private void publish(State next) {
    List<CompletableFuture<State>> due;
    synchronized (awaited) {
      state = next;
      Collection<CompletableFuture<State>> head = awaited.headMap(next.version(), true).values();
      due = List.copyOf(head);
      head.clear();
    }
    listeners.forEach(Runnable::run);
    due.forEach(future -> future.complete(next));
  }
}
