package io.lockstep.controller.master;

import io.lockstep.controller.cluster.EventLoop;
import io.lockstep.model.change.Reading;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Path;
import io.lockstep.southbound.DeviceSession.ReadResult;
import io.lockstep.southbound.WriteOutcome;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * Reads some paths of a device, with a few retries. If reads keep failing while the device accepts
 * Sets, or keep breaking the connection, the paths count as unreadable, so that the device still
 * gets its changes.
 */
record RetryingRead(
    EventLoop loop,
    MasterSession connection,
    SetSender sender,
    CallCircuitBreaker broken,
    Schema schema,
    List<Path> paths,
    Branch expected) {
  private static final Duration FIRST_WAIT = Duration.ofMillis(200);
  private static final int TRIES_WHEN_BUSY = 5;
  private static final int TRIES_WHEN_SILENT = 2;

  CompletableFuture<ReadResult> start() {
    return broken
        .suspension()
        .map(why -> CompletableFuture.completedFuture(unreadable(why)))
        .orElseGet(() -> attempt(1));
  }

  private ReadResult unreadable(String reason) {
    return new ReadResult(WriteOutcome.ACCEPTED, Reading.failed(paths, reason));
  }

  private CompletableFuture<ReadResult> attempt(int number) {
    return connection
        .session
        .read(schema, paths, expected)
        .thenCompose(result -> after(result, number));
  }

  private CompletableFuture<ReadResult> after(ReadResult result, int number) {
    WriteOutcome outcome = result.outcome();
    if (outcome.kind() == WriteOutcome.Kind.DISCONNECTED) {
      broken.add("a read broke the connection: " + outcome.reason());
    } else if (outcome.kind() == WriteOutcome.Kind.ACCEPTED) {
      broken.clear();
    }
    int tries =
        switch (outcome.kind()) {
          case ACCEPTED, DISCONNECTED, UNREACHABLE, WITHHELD -> 0;
          case BUSY -> TRIES_WHEN_BUSY;
          case TIMED_OUT -> TRIES_WHEN_SILENT;
          case DENIED, REFUSED -> 1;
        };
    if (tries == 0) {
      connection.unreadable = false;
      return CompletableFuture.completedFuture(result);
    }
    return sender
        .sendEmpty()
        .thenCompose(
            probe -> {
              if (probe.kind() == WriteOutcome.Kind.DISCONNECTED
                  || probe.kind() == WriteOutcome.Kind.UNREACHABLE) {
                broken.add("the connection was lost after a read (" + outcome.reason() + ")");
              }
              if (probe.kind() != WriteOutcome.Kind.ACCEPTED) {
                return CompletableFuture.completedFuture(new ReadResult(probe, result.reading()));
              }
              if (number >= tries || connection.unreadable) {
                connection.unreadable = true;
                return CompletableFuture.completedFuture(unreadable(outcome.reason()));
              }
              CompletableFuture<Integer> next = new CompletableFuture<>();
              loop.after(
                  FIRST_WAIT.multipliedBy(1L << (number - 1)), () -> next.complete(number + 1));
              return next.thenCompose(this::attempt);
            });
  }
}
