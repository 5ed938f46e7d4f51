package io.lockstep.controller.node;

import io.lockstep.api.log.StoredMember;
import io.lockstep.controller.cluster.LeaderLink;
import io.lockstep.controller.cluster.LocalNode;
import io.lockstep.controller.northbound.Backend;
import io.lockstep.controller.peer.Membership;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Hands a node's targets and leadership to other nodes before it stops, so that no timeout has to
 * expire.
 */
final class GracefulShutdown {
  private static final Logger LOG = LoggerFactory.getLogger(GracefulShutdown.class);

  /** The timeout of each step. If it expires, the other nodes take over as after a crash. */
  private static final Duration STEP_TIMEOUT = Duration.ofSeconds(8);

  private final LocalNode node;
  private final LeaderLink leader;

  GracefulShutdown(Backend backend) {
    this.node = backend.node();
    this.leader = backend.leader();
  }

  void handOver() throws InterruptedException {
    if (successors().isEmpty()) {
      return;
    }
    leader.drain();
    if (!await(
        () -> successors().isEmpty() || Membership.isDrained(node.replica().state(), node.id()))) {
      LOG.warn(
          "Not all targets were handed over; the others take them once this node's lease ends");
    }
    for (String successor : successors()) {
      if (node.log().leadingTerm() != 0) {
        try {
          node.log().handOver(successor).get(STEP_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS);
        } catch (ExecutionException | TimeoutException e) {
          LOG.warn("Node {} did not take the lead: {}", successor, e.getMessage());
        }
        // Stay up: the election may still need this node's vote, or elect this node again.
        await(this::electionIsOver);
      }
    }
  }

  private boolean electionIsOver() {
    String winner = node.log().leader();
    return winner.equals(node.id()) ? node.log().leadingTerm() != 0 : !winner.isEmpty();
  }

  private List<String> successors() {
    return leader.isCutOff()
        ? List.of()
        : node.replica().state().members().values().stream()
            .filter(
                member ->
                    member.getLive() && !member.getDraining() && !member.getId().equals(node.id()))
            .map(StoredMember::getId)
            .toList();
  }

  private boolean await(BooleanSupplier condition) throws InterruptedException {
    CountDownLatch met = new CountDownLatch(1);
    node.pulse()
        .repeat(
            Duration.ofMillis(20),
            () -> {
              if (met.getCount() > 0 && condition.getAsBoolean()) {
                met.countDown();
              }
            });
    return met.await(STEP_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS);
  }
}
