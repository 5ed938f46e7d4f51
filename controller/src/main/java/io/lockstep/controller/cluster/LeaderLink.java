package io.lockstep.controller.cluster;

import io.lockstep.api.log.Command;
import io.lockstep.api.log.Lease;
import io.lockstep.api.log.Progress;
import io.lockstep.api.log.Result;
import io.lockstep.controller.core.retention.StateLimits;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * This node's client of the current leader. It renews the node's lease, and retries each request
 * when the leader changes. Thread-safe.
 */
public final class LeaderLink {
  /** No retry starts later than this, so that the request's idempotency key has not yet expired. */
  private static final Duration RETRY_WINDOW = StateLimits.INTERNAL_KEY_LIFETIME.dividedBy(2);

  private record HeldLease(long until, long version) {}

  private final LocalNode node;
  private final LeaderRpc.Directory peers;
  private final Set<Call<?>> calls = new LinkedHashSet<>();
  private final List<Runnable> leaseListeners = new CopyOnWriteArrayList<>();
  private volatile HeldLease grant;
  private volatile long heardAt;
  private volatile boolean draining;

  // Owned by the pulse loop.
  private long heartbeatSentAt;

  public LeaderLink(LocalNode node, LeaderRpc.Directory peers) {
    this.node = node;
    this.peers = peers;
    this.heardAt = node.pulse().nanos();
    this.heartbeatSentAt = heardAt - node.timing().heartbeat().toNanos();
    this.grant = new HeldLease(heardAt, 0);
  }

  public void start() {
    // Allow twice the usual time for the first election, while the JVM is still warming up.
    heardAt = node.pulse().nanos() + node.timing().leaderTimeout().toNanos();
    node.pulse().repeat(node.timing().pulse(), this::pulse);
  }

  /**
   * Fails with {@link NoLeader}. The command may be retried, so it needs an idempotency key if it
   * must not take effect twice.
   */
  public CompletableFuture<Result> decide(Command command) {
    return callLeader(leader -> leader.decide(command));
  }

  /** The log's progress at some moment after this call. Fails with {@link NoLeader}. */
  public CompletableFuture<Progress> progress() {
    return callLeader(LeaderRpc::progress);
  }

  /**
   * Whether this node holds a lease. While it does, the targets that the local state assigns to
   * this node cannot have been given to another.
   */
  public boolean holdsLease() {
    HeldLease held = grant;
    return node.replica().state().version() >= held.version
        && node.pulse().nanos() - held.until < 0;
  }

  /** The listener runs on the pulse loop after each renewal. */
  public void onLease(Runnable listener) {
    leaseListeners.add(listener);
  }

  /** Whether no leader with a majority has been heard from for longer than an election takes. */
  public boolean isCutOff() {
    return node.pulse().nanos() - heardAt > node.timing().leaderTimeout().toNanos();
  }

  /** Asks the leader to give this node's targets to others. */
  public void drain() {
    draining = true;
  }

  private <T> CompletableFuture<T> callLeader(Function<LeaderRpc, CompletableFuture<T>> request) {
    Call<T> call = new Call<>(request);
    synchronized (calls) {
      calls.add(call);
    }
    call.tryAt(node.log().leader());
    return call.answer;
  }

  private void pulse() {
    String leader = node.log().leader();
    long now = node.pulse().nanos();
    Duration interval = holdsLease() ? node.timing().heartbeat() : node.timing().pulse();
    if (now - heartbeatSentAt >= interval.toNanos()) {
      sendHeartbeat(leader, now);
    }
    List<Call<?>> open;
    synchronized (calls) {
      open = List.copyOf(calls);
    }
    open.forEach(call -> call.retryOrFail(leader, now));
  }

  private void sendHeartbeat(String leader, long sentAt) {
    LeaderRpc peer = leader.isEmpty() ? null : peers.find(leader);
    if (peer != null) {
      heartbeatSentAt = sentAt;
      peer.heartbeat(node.identity().toBuilder().setDraining(draining).build())
          .thenAcceptAsync(lease -> renew(lease, sentAt), node.pulse());
    }
  }

  private void renew(Lease lease, long sentAt) {
    long until = sentAt + Duration.ofMillis(lease.getMillis()).toNanos();
    if (lease.getMillis() > 0 && until - grant.until > 0) {
      heardAt = node.pulse().nanos();
      grant = new HeldLease(until, Math.max(grant.version, lease.getVersion()));
      leaseListeners.forEach(Runnable::run);
    }
  }

  /** One request to the leader, with its retries. */
  private final class Call<T> {
    private final Function<LeaderRpc, CompletableFuture<T>> request;
    private final CompletableFuture<T> answer = new CompletableFuture<>();
    private final long start = node.pulse().nanos();

    /** The latest attempt, or null before the first. */
    private volatile @Nullable Attempt attempt;

    private record Attempt(String leader, CompletableFuture<?> outcome) {}

    Call(Function<LeaderRpc, CompletableFuture<T>> request) {
      this.request = request;
    }

    void tryAt(String leader) {
      LeaderRpc peer = leader.isEmpty() ? null : peers.find(leader);
      CompletableFuture<T> outcome =
          peer == null
              ? CompletableFuture.failedFuture(new NoLeader("no leader"))
              : request.apply(peer);
      attempt = new Attempt(leader, outcome);
      outcome.thenAccept(
          value -> {
            forget();
            answer.complete(value);
          });
    }

    void retryOrFail(String leader, long now) {
      Attempt latest = attempt;
      if (latest == null) {
        return;
      }
      boolean pending = latest.leader.equals(leader) && !latest.outcome.isCompletedExceptionally();
      // Even on a node that is cut off, a pending attempt gets one lease to finish.
      boolean hopeless = isCutOff() && (!pending || now - start > node.timing().lease().toNanos());
      if (hopeless || (!pending && now - start > RETRY_WINDOW.toNanos())) {
        forget();
        answer.completeExceptionally(
            new NoLeader(
                "node %s reaches no leader; a majority of the nodes may be down or cut off"
                    .formatted(node.id())));
      } else if (!pending) {
        tryAt(leader);
      }
    }

    private void forget() {
      synchronized (calls) {
        calls.remove(this);
      }
    }
  }
}
