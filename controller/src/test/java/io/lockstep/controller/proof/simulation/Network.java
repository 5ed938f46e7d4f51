package io.lockstep.controller.proof.simulation;

import io.lockstep.api.log.Command;
import io.lockstep.api.log.Lease;
import io.lockstep.api.log.Progress;
import io.lockstep.api.log.Result;
import io.lockstep.api.log.StoredMember;
import io.lockstep.controller.cluster.LeaderRpc;
import io.lockstep.controller.cluster.NoLeader;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** Carries calls between nodes: it loses, delays and repeats them, and can be partitioned. */
final class Network {
  private static final Duration DEADLINE = Duration.ofSeconds(4);

  private final Scheduler scheduler;
  private final Map<String, FakeNode> nodes = new TreeMap<>();
  private final Set<String> minority = new TreeSet<>();

  Network(Scheduler scheduler) {
    this.scheduler = scheduler;
  }

  void attach(FakeNode node) {
    nodes.put(node.id(), node);
  }

  /** The latest run of each node, dead or alive. */
  Map<String, FakeNode> nodes() {
    return nodes;
  }

  /** Cuts these nodes off from the rest. An empty set heals the network. */
  void partition(List<String> cutOff) {
    minority.clear();
    minority.addAll(cutOff);
  }

  boolean joins(String one, String other) {
    return minority.contains(one) == minority.contains(other);
  }

  LeaderRpc between(FakeNode from, String to) {
    return new LeaderRpc() {
      @Override
      public CompletableFuture<Result> decide(Command command) {
        return call(from, to, leader -> leader.decide(command));
      }

      @Override
      public CompletableFuture<Lease> heartbeat(StoredMember member) {
        return call(from, to, leader -> leader.heartbeat(member));
      }

      @Override
      public CompletableFuture<Progress> progress() {
        return call(from, to, LeaderRpc::progress);
      }
    };
  }

  private <T> CompletableFuture<T> call(
      FakeNode from, String to, Function<LeaderRpc, CompletableFuture<T>> question) {
    CompletableFuture<T> answer = new CompletableFuture<>();
    FakeNode server = nodes.get(to);
    Runnable serve =
        () ->
            question
                .apply(server.leader())
                .whenComplete(
                    (value, failure) ->
                        send(
                            server,
                            from,
                            failure == null
                                ? () -> answer.complete(value)
                                : () -> answer.completeExceptionally(failure)));
    send(from, server, serve);
    if (scheduler.strikes(Fault.REPEATED_MESSAGE)) {
      // Only the first copy has a caller that waits for it.
      Runnable serveAgain =
          () -> question.apply(server.leader()).thenRun(() -> scheduler.count("repeat served"));
      scheduler.after(scheduler.millis(0, 1000), () -> send(from, server, serveAgain));
    }
    from.io().after(DEADLINE, () -> answer.completeExceptionally(new NoLeader("no answer")));
    return answer;
  }

  private void send(FakeNode from, FakeNode to, Runnable arrival) {
    if (joins(from.id(), to.id()) && !scheduler.strikes(Fault.LOST_MESSAGE)) {
      to.io()
          .after(scheduler.millis(1, scheduler.strikes(Fault.LATE_MESSAGE) ? 3000 : 10), arrival);
    }
  }
}
