package io.lockstep.controller.proof.simulation;

import com.google.protobuf.ByteString;
import io.lockstep.controller.cluster.EventLoop;
import io.lockstep.controller.cluster.LeaseTiming;
import io.lockstep.controller.log.LogStateMachine;
import io.lockstep.controller.log.ReplicatedLog;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * A log that guarantees only what Raft does: one order of appends, and at most one leader whose
 * appends count. Nodes learn of both late. A deposed leader still believes that it leads, and its
 * last appends may or may not be in the log.
 */
final class FakeLog {
  private static final Duration TICK = Duration.ofMillis(100);

  private record Append(ByteString bytes, CompletableFuture<Void> done) {}

  /** A snapshot on a node's disk, and how many appends it stands for. */
  private record Saved(ByteString bytes, int appends) {}

  private final Scheduler scheduler;
  private final Network network;
  private final Consumer<ByteString> onCommit;
  private final SortedMap<String, String> members = new TreeMap<>();
  private final Map<String, View> views = new TreeMap<>();
  private final Map<String, Saved> disks = new TreeMap<>();
  private final List<ByteString> committed = new ArrayList<>();
  private View leader;
  private long term;
  private long leaderSeenAt;

  FakeLog(Scheduler scheduler, Network network, List<String> nodes, Consumer<ByteString> onCommit) {
    this.scheduler = scheduler;
    this.network = network;
    this.onCommit = onCommit;
    nodes.forEach(id -> members.put(id, id));
    scheduler.every(TICK, this::tick);
  }

  ReplicatedLog open(String id, Host host, LogStateMachine machine) {
    View view = new View(id, host, machine);
    views.put(id, view);
    if (disks.containsKey(id)) {
      view.restore(disks.get(id));
    }
    return view;
  }

  String leader() {
    return leader.id;
  }

  void elect() {
    List<View> candidates = views.values().stream().filter(this::hasMajority).toList();
    if (candidates.isEmpty()) {
      return;
    }
    if (leader != null && leader.leadingTerm == term) {
      for (int i = scheduler.below(leader.unsent.size() + 1); i > 0; i--) {
        leader.commitNext();
      }
    }
    leader = scheduler.anyOf(candidates);
    leaderSeenAt = scheduler.nanos();
    scheduler.note(leader.id + " is elected in term " + ++term);
  }

  private void tick() {
    if (leader != null && hasMajority(leader)) {
      leaderSeenAt = scheduler.nanos();
    } else if (scheduler.nanos() - leaderSeenAt > LeaseTiming.DEFAULT.electionTimeout().toNanos()) {
      elect();
    }
    for (View view : views.values()) {
      if (view.host.isRunning()) {
        view.lag = scheduler.strikes(Fault.LAGGING_FOLLOWER) ? scheduler.below(30) : view.lag - 1;
        view.thread.execute(view::tick);
      }
    }
  }

  private boolean hasMajority(View view) {
    return 2 * views.values().stream().filter(other -> talk(view, other)).count() > members.size();
  }

  private boolean talk(View one, View other) {
    return one.host.isRunning() && other.host.isRunning() && network.joins(one.id, other.id);
  }

  /** The log as one run of one node sees it. */
  private final class View implements ReplicatedLog {
    private final String id;
    private final Host host;
    private final LogStateMachine machine;
    private final EventLoop thread;
    private final Queue<Append> unsent = new ArrayDeque<>();
    private final SortedMap<Integer, CompletableFuture<Void>> unanswered = new TreeMap<>();
    private int replayed;
    private int savedAt;
    private int lag;
    private long leadingTerm;
    private String believedLeader = "";

    View(String id, Host host, LogStateMachine machine) {
      this.id = id;
      this.host = host;
      this.machine = machine;
      this.thread = host.loop();
    }

    @Override
    public CompletableFuture<Void> append(ByteString bytes) {
      if (leadingTerm == 0 || bytes.size() > MAX_APPEND_BYTES) {
        return CompletableFuture.failedFuture(new IOException("not taken"));
      }
      Append append = new Append(bytes, new CompletableFuture<>());
      unsent.add(append);
      thread.after(scheduler.millis(1, 15), this::replicate);
      return append.done;
    }

    private void commitNext() {
      Append append = unsent.remove();
      unanswered.put(committed.size(), append.done);
      committed.add(append.bytes);
      scheduler.check(() -> onCommit.accept(append.bytes));
    }

    private void replicate() {
      while (leadingTerm == term && !unsent.isEmpty() && hasMajority(this)) {
        commitNext();
        int upTo = committed.size();
        views.values().forEach(v -> v.thread.after(scheduler.millis(1, 15), () -> v.follow(upTo)));
      }
    }

    private void tick() {
      replicate();
      if (leader != null && talk(this, leader)) {
        follow(committed.size());
      } else if (leadingTerm == 0 || scheduler.oneIn(40)) {
        stepDown();
      }
      if (leadingTerm != 0 && !hasMajority(this) && scheduler.oneIn(40)) {
        stepDown();
        leader = equals(leader) ? null : leader;
      }
      if (replayed > savedAt + 40 && scheduler.oneIn(30)) {
        savedAt = replayed;
        machine.capture().ifPresent(this::save);
      }
    }

    private void follow(int upTo) {
      if (leader == null || !talk(this, leader)) {
        return;
      }
      if (leadingTerm != 0 && leadingTerm != term) {
        stepDown();
      }
      believedLeader = leader.id;
      if (lag > 0 && !equals(leader)) {
        return;
      }
      Saved theirs = disks.get(leader.id);
      if (theirs != null && theirs.appends > replayed && scheduler.oneIn(2)) {
        restore(theirs);
      }
      while (replayed < upTo) {
        machine.replay(committed.get(replayed));
        CompletableFuture<Void> done = unanswered.remove(replayed++);
        if (done != null) {
          thread.execute(() -> done.complete(null));
        }
      }
      if (equals(leader) && replayed == committed.size()) {
        leadingTerm = term;
      }
    }

    private void stepDown() {
      leadingTerm = 0;
      believedLeader = "";
      List<CompletableFuture<Void>> open = new ArrayList<>(unanswered.values());
      unsent.forEach(append -> open.add(append.done));
      unanswered.clear();
      unsent.clear();
      open.forEach(done -> done.completeExceptionally(new IOException("deposed")));
    }

    private void save(LogStateMachine.Snapshot snapshot) {
      ByteString.Output out = ByteString.newOutput();
      try {
        snapshot.writeTo(out);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      disks.put(id, new Saved(out.toByteString(), replayed));
    }

    private void restore(Saved saved) {
      try {
        machine.restore(saved.bytes.newInput());
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      replayed = saved.appends;
      scheduler.count("start from a snapshot");
    }

    @Override
    public long leadingTerm() {
      return leadingTerm;
    }

    @Override
    public String leader() {
      return believedLeader;
    }

    @Override
    public SortedMap<String, String> members() {
      return members;
    }

    @Override
    public CompletableFuture<Void> changeMembers(SortedMap<String, String> next) {
      throw new UnsupportedOperationException("the members are fixed");
    }

    @Override
    public CompletableFuture<Void> handOver(String node) {
      throw new UnsupportedOperationException("the simulation holds the elections");
    }

    @Override
    public void close() {}
  }
}
