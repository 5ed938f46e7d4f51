package io.lockstep.controller.northbound;

import static io.lockstep.controller.Api.refusal;
import static io.lockstep.controller.LocalCluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Lists;
import io.grpc.Status;
import io.lockstep.api.v1.AcknowledgeRequest;
import io.lockstep.api.v1.Event;
import io.lockstep.api.v1.ListProposalsRequest;
import io.lockstep.api.v1.ListTransactionsRequest;
import io.lockstep.api.v1.Proposal;
import io.lockstep.api.v1.ReadEventsRequest;
import io.lockstep.api.v1.Transaction;
import io.lockstep.api.v1.TransactionStatus;
import io.lockstep.api.v1.WatchTransactionsRequest;
import io.lockstep.controller.Api;
import io.lockstep.controller.OneNode;
import io.lockstep.controller.core.retention.StateLimits;
import io.lockstep.controller.node.NodeOptions;
import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The event feed and the watches, on a node that keeps little history. */
class EventsTest extends OneNode {
  private static final int HISTORY = 10;

  @Override
  protected void configure(NodeOptions options) {
    options.limits(StateLimits.DEFAULT.withRetention(HISTORY, Duration.ofDays(1), 100));
  }

  @Test
  void aConsumerSeesAnEventAgainUntilItAcknowledges() {
    Box box = add();
    List<Event> before = read(ReadEventsRequest.newBuilder());
    acknowledge("billing", before.get(before.size() - 1).getSequence());
    long index = api.set(box.name(), "/system/hostname=r1");
    ReadEventsRequest.Builder billing = ReadEventsRequest.newBuilder().setConsumer("billing");

    List<Event> events = read(billing);

    assertThat(events)
        .filteredOn(event -> event.getTransaction().getIndex() == index)
        .extracting(event -> event.getTransaction().getStatus())
        .containsExactly(
            TransactionStatus.PENDING,
            TransactionStatus.VALIDATED,
            TransactionStatus.COMMITTED,
            TransactionStatus.APPLIED);
    assertThat(read(billing)).isEqualTo(events);
    acknowledge("billing", events.get(1).getSequence());
    assertThat(read(billing)).isEqualTo(events.subList(2, events.size()));
  }

  @Test
  void whatIsOlderThanTheHistoryIsOutOfRangeButAKeyStillGetsItsAnswer() {
    Box box = add();
    Api keyed = api.with("idempotency-key", "long ago");
    long first = keyed.set(box.name(), "/system/hostname=first");
    for (int i = 0; i < 2 * HISTORY; i++) {
      api.set(box.name(), "/system/counter=" + i);
    }

    eventually(
        () ->
            assertThat(refusal(() -> api.transaction(first)).getCode())
                .isEqualTo(Status.Code.OUT_OF_RANGE));
    assertThat(refusal(() -> api.rollback(first)).getDescription())
        .contains("older than the history");
    assertThat(refusal(() -> read(ReadEventsRequest.newBuilder().setFrom(1))).getCode())
        .isEqualTo(Status.Code.OUT_OF_RANGE);
    assertThat(keyed.set(box.name(), "/system/hostname=first")).isEqualTo(first);
  }

  @Test
  void aWatchFollowsATransactionToItsEndAndSaysWhatItWaitsFor() {
    Box box = add();
    box.device().down();
    long ahead = api.with("lockstep-wait", "committed").set(box.name(), "/system/hostname=a");
    long index = api.with("lockstep-wait", "committed").set(box.name(), "/system/hostname=b");

    Iterator<Transaction> watch =
        api.transactions()
            .watchTransactions(WatchTransactionsRequest.newBuilder().setIndex(index).build());

    assertThat(watch.next().getProposals(0).getWaitingFor()).startsWith("transaction " + ahead);
    box.device().up();
    assertThat(Lists.newArrayList(watch))
        .last()
        .extracting(Transaction::getStatus)
        .isEqualTo(TransactionStatus.APPLIED);
    assertThat(
            api.transactions()
                .listProposals(
                    ListProposalsRequest.newBuilder().setTarget(box.name()).setLimit(2).build())
                .getProposalsList())
        .extracting(Proposal::getTransaction)
        .containsExactly(ahead, index);
    assertThat(
            api.transactions()
                .listTransactions(
                    ListTransactionsRequest.newBuilder().setBefore(index).setLimit(1).build())
                .getTransactionsList())
        .extracting(Transaction::getIndex)
        .containsExactly(ahead);
  }

  private List<Event> read(ReadEventsRequest.Builder request) {
    return Lists.newArrayList(api.events().readEvents(request.build()));
  }

  private void acknowledge(String consumer, long sequence) {
    api.events()
        .acknowledge(
            AcknowledgeRequest.newBuilder().setConsumer(consumer).setSequence(sequence).build());
  }
}
