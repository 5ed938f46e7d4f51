package io.lockstep.cli.transaction;

import io.lockstep.api.v1.PhaseState;
import io.lockstep.api.v1.Transaction;
import io.lockstep.api.v1.TransactionServiceGrpc;
import io.lockstep.api.v1.WatchTransactionsRequest;
import io.lockstep.cli.client.CallFailed;
import io.lockstep.cli.client.Client;
import io.lockstep.cli.client.ResumableStream;
import java.time.Duration;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;

/** Follows one transaction to its end, even through a failover. */
public final class TransactionFollower {
  private TransactionFollower() {}

  /**
   * Returns the transaction when it has ended, when no device has advanced within the timeout, or
   * as last seen if the cluster becomes unreachable.
   */
  public static Transaction await(
      Client client, Transaction start, Duration timeout, Consumer<Transaction> each)
      throws InterruptedException {
    Transaction latest = start;
    each.accept(latest);
    if (latest.hasFinished()) {
      return latest;
    }
    long end = System.nanoTime() + timeout.toNanos();
    try (ResumableStream<Transaction> stream = watch(client, start.getIndex())) {
      while (!latest.hasFinished()) {
        Transaction next = stream.next(Duration.ofNanos(Math.max(0, end - System.nanoTime())));
        if (next == null) {
          break;
        }
        if (next.getPhase() != latest.getPhase() || completed(next) != completed(latest)) {
          end = System.nanoTime() + timeout.toNanos();
        }
        latest = next;
        each.accept(latest);
      }
      return latest;
    } catch (TimeoutException | CallFailed e) {
      // The transaction exists even though its end was not seen, so the caller must still report
      // it.
      return latest;
    }
  }

  static ResumableStream<Transaction> watch(Client client, long index) {
    return client.stream(
        TransactionServiceGrpc.getWatchTransactionsMethod(),
        () -> WatchTransactionsRequest.newBuilder().setIndex(index).build());
  }

  private static long completed(Transaction transaction) {
    return transaction.getProposalsList().stream()
        .filter(one -> one.getState() == PhaseState.COMPLETE)
        .count();
  }
}
