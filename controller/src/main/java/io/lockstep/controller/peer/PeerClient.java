package io.lockstep.controller.peer;

import com.google.common.cache.CacheBuilder;
import com.google.common.cache.CacheLoader;
import com.google.common.cache.LoadingCache;
import io.grpc.ConnectivityState;
import io.grpc.ManagedChannel;
import io.lockstep.api.log.Command;
import io.lockstep.api.log.DecideRequest;
import io.lockstep.api.log.DecideResponse;
import io.lockstep.api.log.Lease;
import io.lockstep.api.log.PeerServiceGrpc;
import io.lockstep.api.log.Progress;
import io.lockstep.api.log.ProgressRequest;
import io.lockstep.api.log.Result;
import io.lockstep.api.log.StoredMember;
import io.lockstep.controller.cluster.LeaderRpc;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The client for one other node. Commands that arrive while calls are in flight are batched into
 * the next call.
 */
final class PeerClient implements LeaderRpc {
  private static final int CALLS_IN_FLIGHT = 2;
  private static final int BATCH_BYTES = 1 << 20;

  /** Long enough to validate the largest change. A failed leader is detected much sooner. */
  private static final Duration DECIDE_TIMEOUT = Duration.ofMinutes(1);

  private static final Duration SHORT_TIMEOUT = Duration.ofSeconds(3);

  private record Waiting(Command command, CompletableFuture<Result> result) {}

  private final String address;
  private final ManagedChannel channel;
  private final PeerServiceGrpc.PeerServiceStub stub;

  // A command may wait at the leader for a model to load, and its whole batch waits with it. So
  // changes are batched by their models, and masters' reports by themselves.
  private final LoadingCache<Set<String>, Batcher> byModels =
      CacheBuilder.newBuilder().weakValues().build(CacheLoader.from(models -> new Batcher()));
  private final Batcher reports = new Batcher();

  PeerClient(String address, ManagedChannel channel) {
    this.address = address;
    this.channel = channel;
    this.stub = PeerServiceGrpc.newStub(channel);
  }

  String address() {
    return address;
  }

  PeerServiceGrpc.PeerServiceStub stub() {
    // gRPC would back off for up to two minutes before it reconnects, and fail each call with the
    // old error meanwhile. An idle channel instead reconnects for the next call.
    if (channel.getState(false) == ConnectivityState.TRANSIENT_FAILURE) {
      channel.enterIdle();
    }
    return stub;
  }

  PeerServiceGrpc.PeerServiceStub stub(Duration timeout) {
    return stub().withDeadlineAfter(timeout);
  }

  @Override
  public CompletableFuture<Result> decide(Command command) {
    if (command.hasReport()) {
      return reports.decide(command);
    }
    Set<String> models = new HashSet<>();
    command.getSubmit().getSharesList().forEach(share -> models.add(share.getModel()));
    return byModels.getUnchecked(models).decide(command);
  }

  @Override
  public CompletableFuture<Lease> heartbeat(StoredMember member) {
    return UnaryFuture.of(answer -> stub(SHORT_TIMEOUT).heartbeat(member, answer));
  }

  @Override
  public CompletableFuture<Progress> progress() {
    return UnaryFuture.of(
        answer -> stub(SHORT_TIMEOUT).getProgress(ProgressRequest.getDefaultInstance(), answer));
  }

  void close() {
    channel.shutdownNow();
  }

  /** Sends commands in batches. A batch is answered only when all its commands are decided. */
  private final class Batcher {
    private final Queue<Waiting> queue = new ArrayDeque<>();
    private int inFlight;

    CompletableFuture<Result> decide(Command command) {
      Waiting waiting = new Waiting(command, new CompletableFuture<>());
      synchronized (queue) {
        queue.add(waiting);
      }
      flush();
      return waiting.result;
    }

    private void flush() {
      List<Waiting> batch = new ArrayList<>();
      DecideRequest.Builder request = DecideRequest.newBuilder();
      synchronized (queue) {
        if (queue.isEmpty() || inFlight >= CALLS_IN_FLIGHT) {
          return;
        }
        inFlight++;
        for (long bytes = 0; !queue.isEmpty() && bytes < BATCH_BYTES; ) {
          Waiting next = queue.remove();
          bytes += next.command.getSerializedSize();
          batch.add(next);
          request.addCommands(next.command);
        }
      }
      UnaryFuture.<DecideResponse>of(answer -> stub(DECIDE_TIMEOUT).decide(request.build(), answer))
          .whenComplete((response, failure) -> answered(batch, response, failure));
    }

    private void answered(
        List<Waiting> batch, DecideResponse response, @Nullable Throwable failure) {
      synchronized (queue) {
        inFlight--;
        if (failure != null) {
          // Fail the queued commands too, so that they do not arrive long after their callers have
          // retried.
          batch.addAll(queue);
          queue.clear();
        }
      }
      flush();
      for (int i = 0; i < batch.size(); i++) {
        if (failure == null) {
          batch.get(i).result.complete(response.getResults(i));
        } else {
          batch.get(i).result.completeExceptionally(failure);
        }
      }
    }
  }
}
