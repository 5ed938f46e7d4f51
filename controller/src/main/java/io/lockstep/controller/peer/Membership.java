package io.lockstep.controller.peer;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Throwables;
import com.google.common.net.HostAndPort;
import com.google.common.net.InetAddresses;
import io.grpc.Status;
import io.lockstep.api.log.MemberChange;
import io.lockstep.api.log.Members;
import io.lockstep.api.log.PingRequest;
import io.lockstep.api.log.StoredCluster;
import io.lockstep.api.log.StoredMember;
import io.lockstep.controller.cluster.Leader;
import io.lockstep.controller.cluster.LeaderLink;
import io.lockstep.controller.cluster.LocalNode;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.log.LogFailure;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Adds and removes nodes, one at a time. Any node accepts the request, and the leader carries it
 * out. Repeating a change does nothing. Thread-safe.
 */
public final class Membership {
  /** Long enough for a new node to catch up from the largest snapshot. */
  private static final Duration CHANGE_TIMEOUT = Duration.ofMinutes(10);

  private static final Duration PING_TIMEOUT = Duration.ofSeconds(3);
  private static final Duration BETWEEN_TRIES = Duration.ofMillis(200);
  private static final int TRIES = 50;

  /** After this long, a node's remaining targets are left to move as they do after a crash. */
  private static final Duration DRAIN_TIMEOUT = Duration.ofSeconds(8);

  private final LocalNode node;
  private final Peers peers;
  private final LeaderLink leader;
  private final Leader leading;
  private final AtomicBoolean changing = new AtomicBoolean();

  public Membership(LocalNode node, Peers peers, LeaderLink leader, Leader leading) {
    this.leading = leading;
    this.node = node;
    this.peers = peers;
    this.leader = leader;
  }

  /** Completes with the new members. Fails with a gRPC status, or {@link NoLeader}. */
  public CompletableFuture<Members> change(MemberChange change) {
    return change(change, TRIES);
  }

  private CompletableFuture<Members> change(MemberChange change, int tries) {
    return leader
        .progress()
        .thenCompose(
            led ->
                atLeader(change)
                    .exceptionallyCompose(
                        failure ->
                            tries > 1 && isTransient(failure)
                                ? pause().thenCompose(over -> change(change, tries - 1))
                                : CompletableFuture.failedFuture(failure)));
  }

  private CompletableFuture<Members> atLeader(MemberChange change) {
    String id = node.log().leader();
    PeerClient peer = id.equals(node.id()) ? null : peers.remote(id);
    return peer == null
        ? carryOut(change)
        : UnaryFuture.of(answer -> peer.stub(CHANGE_TIMEOUT).changeMembers(change, answer));
  }

  /** Carries out a change on the leader. */
  CompletableFuture<Members> carryOut(MemberChange change) {
    if (node.log().leadingTerm() == 0) {
      return unavailable("node " + node.id() + " does not lead");
    }
    if (!changing.compareAndSet(false, true)) {
      return unavailable("another node is being added or removed");
    }
    SortedMap<String, String> members = new TreeMap<>(node.log().members());
    return CompletableFuture.completedFuture(change.getLogAddress())
        .thenCompose(
            address ->
                address.isEmpty()
                    ? remove(change.getId(), members)
                    : add(change.getId(), address, members))
        .handle(
            (done, failure) -> {
              leading.drain("");
              changing.set(false);
              if (failure != null) {
                throw status(failure).asRuntimeException();
              }
              return Members.newBuilder().putAllLogAddresses(members).build();
            });
  }

  private CompletableFuture<Void> add(
      String id, String address, SortedMap<String, String> members) {
    for (Map.Entry<String, String> member : members.entrySet()) {
      if (member.getKey().equals(id) != member.getValue().equals(address)) {
        return refused("node %s is a member, at %s".formatted(member.getKey(), member.getValue()));
      }
    }
    if (!isLoopback(address)
        && (isLoopback(members.getOrDefault(node.id(), address))
            || isLoopback(node.identity().getAddress()))) {
      return refused(
          ("node %1$s listens on loopback, where %2$s cannot reach it; first restart %1$s with"
                  + " --listen HOST:PORT --peers %1$s=HOST:PORT")
              .formatted(node.id(), id));
    }
    members.put(id, address);
    return node.log().changeMembers(members);
  }

  private CompletableFuture<Void> remove(String id, SortedMap<String, String> members) {
    if (members.remove(id) == null) {
      return node.log().changeMembers(members);
    }
    if (members.isEmpty()) {
      return refused("node " + id + " is the only one");
    }
    if (id.equals(node.id())) {
      // Hand over leadership first, or the others would have to time out and hold an election.
      return majorityWithout(id, members)
          .thenCompose(live -> node.log().handOver(live.get(0)))
          .thenCompose(done -> unavailable("the lead has moved"));
    }
    return majorityWithout(id, members)
        .thenCompose(
            live -> {
              leading.drain(id);
              return drained(id, DRAIN_TIMEOUT.dividedBy(BETWEEN_TRIES));
            })
        // Another node may have died meanwhile.
        .thenCompose(drained -> majorityWithout(id, members))
        .thenCompose(live -> node.log().changeMembers(members));
  }

  /** The remaining members that answer. Fails unless they are a majority. */
  private CompletableFuture<List<String>> majorityWithout(
      String id, SortedMap<String, String> members) {
    return answering(members.keySet())
        .thenCompose(
            live -> {
              Set<String> others = new TreeSet<>(node.log().members().keySet());
              if (!others.remove(id) || !others.equals(members.keySet())) {
                return unavailable("an earlier leader's change of the members was still going on");
              }
              if (live.size() * 2 <= members.size()) {
                return refused(
                    ("that would lose the majority: of the remaining nodes %s, only %s answer;"
                            + " remove a dead node first")
                        .formatted(members.keySet(), live));
              }
              return CompletableFuture.completedFuture(live);
            });
  }

  private CompletableFuture<Void> drained(String id, long pauses) {
    return pauses == 0 || isDrained(node.replica().state(), id)
        ? CompletableFuture.allOf()
        : pause().thenCompose(over -> drained(id, pauses - 1));
  }

  /** Whether a node is the master of no target, and will be given none. */
  public static boolean isDrained(State state, String id) {
    StoredMember member = state.members().get(id);
    return member == null
        || !member.getLive()
        || (member.getDraining()
            && state.targets().values().stream().noneMatch(target -> target.master().equals(id)));
  }

  /** The nodes that answer a ping now. The state takes seconds to show that a node has died. */
  private CompletableFuture<List<String>> answering(Set<String> ids) {
    Map<String, CompletableFuture<Boolean>> pings = new TreeMap<>();
    ids.forEach(id -> pings.put(id, answers(id)));
    return CompletableFuture.allOf(pings.values().toArray(new CompletableFuture<?>[0]))
        .thenApply(
            done -> ids.stream().filter(id -> requireNonNull(pings.get(id)).join()).toList());
  }

  private CompletableFuture<Boolean> answers(String id) {
    PeerClient peer = id.equals(node.id()) ? null : peers.remote(id);
    if (peer == null) {
      return CompletableFuture.completedFuture(id.equals(node.id()));
    }
    String cluster = node.replica().state().cluster().getId();
    return UnaryFuture.<StoredCluster>of(
            answer ->
                peer.stub(PING_TIMEOUT)
                    .withWaitForReady()
                    .ping(PingRequest.getDefaultInstance(), answer))
        .handle((theirs, failure) -> failure == null && theirs.getId().equals(cluster));
  }

  private CompletableFuture<Void> pause() {
    CompletableFuture<Void> over = new CompletableFuture<>();
    node.pulse().after(BETWEEN_TRIES, () -> over.complete(null));
    return over;
  }

  private static boolean isLoopback(String address) {
    String host = HostAndPort.fromString(address).getHost();
    return host.equals("localhost")
        || (InetAddresses.isInetAddress(host) && InetAddresses.forString(host).isLoopbackAddress());
  }

  private static boolean isTransient(Throwable failure) {
    return Status.fromThrowable(failure).getCode() == Status.Code.UNAVAILABLE;
  }

  private static Status status(Throwable failure) {
    Throwable cause = Throwables.getRootCause(failure);
    return (cause instanceof LogFailure ? Status.FAILED_PRECONDITION : Status.UNAVAILABLE)
        .withDescription(cause.getMessage());
  }

  private static <T> CompletableFuture<T> refused(String reason) {
    return CompletableFuture.failedFuture(new LogFailure(reason));
  }

  private static <T> CompletableFuture<T> unavailable(String reason) {
    return CompletableFuture.failedFuture(
        Status.UNAVAILABLE.withDescription(reason).asRuntimeException());
  }
}
