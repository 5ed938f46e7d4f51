package io.lockstep.controller.security;

import static io.grpc.Status.Code.RESOURCE_EXHAUSTED;
import static io.lockstep.controller.LocalCluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.util.concurrent.Futures;
import io.lockstep.api.gnmi.SubscriptionList;
import io.lockstep.api.v1.TransactionServiceGrpc;
import io.lockstep.controller.Api;
import io.lockstep.controller.gate.Capacity;
import io.lockstep.controller.node.NodeOptions;
import io.lockstep.controller.security.authorization.Grant;
import io.lockstep.controller.security.authorization.Role;
import io.lockstep.simulator.Device;
import java.io.IOException;
import java.util.concurrent.ExecutionException;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** A user who has used up one of a node's limits does not shut out another user. */
class SharesTest extends SecuredNode {
  private static final int LIMIT = 4;

  @Override
  protected void prepare(SecurityOptions options) {
    keys.add("greedy", Grant.everywhere(Role.WRITER));
  }

  @Override
  protected void configure(NodeOptions options) {
    options.capacity(Capacity.DEFAULT.with(LIMIT, LIMIT));
  }

  @Test
  void streams() throws IOException, InterruptedException {
    add("leaf", "ams");
    for (int i = 0; i < LIMIT; i++) {
      assertThat(subscribe(as("greedy"))).endsWith("sync\n");
    }

    assertThat(subscribe(as("greedy"))).contains("end RESOURCE_EXHAUSTED");
    assertThat(subscribe(root)).endsWith("sync\n");
  }

  @Test
  void writes() throws IOException, InterruptedException, ExecutionException {
    Device down = add("down", "ams");
    add("up", "ams");
    down.down();
    Api greedy = as("greedy");
    var calls = TransactionServiceGrpc.newFutureStub(greedy.channel());
    var held =
        IntStream.range(0, LIMIT)
            .mapToObj(i -> calls.change(Api.changeOf("down", "/system/motd=m" + i).build()))
            .toList();
    eventually(() -> assertThat(root.target("down").getPending()).isEqualTo(LIMIT));

    assertThat(refused(RESOURCE_EXHAUSTED, () -> greedy.set("up", "/system/motd=greedy")))
        .contains("4 writes in flight");
    root.set("up", "/system/motd=root");

    down.up();
    Futures.allAsList(held).get();
  }

  private static String subscribe(Api api) throws InterruptedException {
    return new Subscription(api, SubscriptionList.Mode.STREAM, "leaf", "/system").until("sync");
  }
}
