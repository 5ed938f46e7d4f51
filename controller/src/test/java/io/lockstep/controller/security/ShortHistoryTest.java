package io.lockstep.controller.security;

import static io.lockstep.controller.LocalCluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.ImmutableList;
import io.grpc.Status;
import io.lockstep.api.v1.Event;
import io.lockstep.api.v1.ReadEventsRequest;
import io.lockstep.controller.Api;
import io.lockstep.controller.core.retention.StateLimits;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.node.NodeOptions;
import io.lockstep.controller.security.authorization.Role;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

/**
 * What has left the history is neither shown to the wrong user nor lost to the right one unsaid.
 */
class ShortHistoryTest extends SecuredNode {
  private static final String LARGE = "/system/motd=" + "x".repeat(4096);

  @Override
  protected void prepare(SecurityOptions options) {
    keys.add("leaves", TestCredentials.on(Role.READER, "leaf", "/"));
    keys.add("vlans", TestCredentials.on(Role.WRITER, "*", "/vlans"));
  }

  @Override
  protected void configure(NodeOptions options) {
    options.limits(StateLimits.DEFAULT.withBytes(2048));
  }

  @Test
  void aLimitedReaderIsToldWhenItsPlaceIsAmongTransactionsThatAreGone() throws IOException {
    add("leaf", "ams");
    long place = state().events().next();
    long first = root.set("leaf", "/system/motd=first");
    for (int i = 0; i < 8; i++) {
      root.set("leaf", "/system/motd=" + i);
    }
    eventually(() -> assertThat(state().heapUsage().history()).isLessThanOrEqualTo(2048));
    Api leaves = as("leaves");

    String refusal = refused(Status.Code.OUT_OF_RANGE, () -> transactions(leaves, place));

    long oldest = Long.parseLong(refusal.substring(refusal.lastIndexOf(' ') + 1));
    assertThat(transactions(leaves, oldest))
        .isEqualTo(state().history().keys())
        .isEqualTo(transactions(leaves, 0))
        .doesNotContain(first);
    assertThat(transactions(root, place)).contains(first);
  }

  @Test
  void aTransactionWithoutItsValuesIsNotTakenToLieWithinAGrant() throws IOException {
    add("spine", "fra");
    long trimmed = root.set("spine", LARGE);
    root.set("spine", LARGE + "y");
    eventually(() -> assertThat(state().require(trimmed).edits().isEmpty()).isTrue());

    assertThat(refused(Status.Code.OUT_OF_RANGE, () -> as("vlans").rollback(trimmed)))
        .contains("no longer kept");
    assertThat(as("vlans").transaction(trimmed).toString()).doesNotContain("xxx");
  }

  private State state() {
    return node().backend().state();
  }

  private static List<Long> transactions(Api api, long from) {
    ReadEventsRequest read = ReadEventsRequest.newBuilder().setFrom(from).build();
    return ImmutableList.copyOf(api.events().readEvents(read)).stream()
        .filter(Event::hasTransaction)
        .map(event -> event.getTransaction().getIndex())
        .distinct()
        .toList();
  }
}
