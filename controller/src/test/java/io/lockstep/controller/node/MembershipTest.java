package io.lockstep.controller.node;

import static io.lockstep.controller.Api.refusal;
import static io.lockstep.controller.LocalCluster.eventually;
import static io.lockstep.controller.node.Folders.lastWords;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.grpc.Status;
import io.lockstep.api.v1.AddNodeRequest;
import io.lockstep.api.v1.ClusterStatus;
import io.lockstep.api.v1.RemoveNodeRequest;
import io.lockstep.controller.Api;
import io.lockstep.controller.LocalCluster;
import io.lockstep.controller.Ports;
import io.lockstep.controller.core.state.Target;
import io.lockstep.model.BadInput;
import io.lockstep.simulator.Fleet;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Nodes come and go while the cluster runs. */
@Tag("integration")
@Tag("long")
class MembershipTest {
  @TempDir Path folder;

  @Test
  void oneNodeGrowsToThreeFromASnapshotAndShrinksAgain() throws IOException {
    try (Fleet fleet = Fleet.start(3);
        LocalCluster cluster =
            LocalCluster.start(folder, 1, o -> o.peers(Map.of()).snapshotEvery(4))) {
      cluster.api().add(fleet);
      cluster.restartAll();
      eventually(
          () -> {
            cluster.api().change("*", "/system/motd=early");
            assertThat(Folders.find(folder, "log_0-.*")).as("the log's beginning").isEmpty();
          });
      assertRefused(
          () -> remove(cluster.api(), "n1"), Status.Code.FAILED_PRECONDITION, "the only one");
      assertRefused(
          () -> add(cluster.api(), "n2", "nowhere"), Status.Code.INVALID_ARGUMENT, "HOST:PORT");
      assertRefused(
          () -> add(cluster.api(), "n2", Ports.freeAddress()),
          Status.Code.FAILED_PRECONDITION,
          "no log answers");

      String second = cluster.join("n2");
      assertRefused(
          () -> add(cluster.api(), "n9", second),
          Status.Code.FAILED_PRECONDITION,
          "node n2 answers");
      assertThat(addSurely(cluster.api(), "n2", second)).containsExactly("n1", "n2");
      assertThat(addSurely(cluster.api("n2"), "n3", cluster.join("n3")))
          .containsExactly("n1", "n2", "n3");
      eventually(() -> assertThat(masters(cluster.api("n3"))).containsExactly("n1", "n2", "n3"));
      assertRefused(
          () -> add(cluster.api(), "n2", second), Status.Code.ALREADY_EXISTS, "remove it first");

      String leader = cluster.leader();
      assertThat(removeSurely(cluster.api(cluster.follower()), leader))
          .hasSize(2)
          .doesNotContain(leader);
      assertThat(mastersKnownTo(cluster.node(leader))).doesNotContain(leader, "");
      assertThat(lastWords(cluster.node(leader))).contains("was removed from the cluster");
      cluster.kill(leader);
      String asked = cluster.follower();
      String last = cluster.ids().stream().filter(id -> !id.equals(asked)).findAny().orElseThrow();
      assertThat(remove(cluster.api(asked), asked)).containsExactly(last);
      assertThat(mastersKnownTo(cluster.node(asked))).containsOnly(last);
      assertThat(lastWords(cluster.node(asked))).contains("was removed from the cluster");
      cluster.kill(asked);

      eventually(() -> assertThat(masters(cluster.api())).containsExactly(last, last, last));
      assertThat(cluster.api().get("device-1", "/system/motd")).isEqualTo("\"early\"");
      cluster.api().change("*", "/system/motd=late");
      eventually(() -> assertThat(fleet.device(2).value("/system/motd")).contains("late"));
    }
  }

  @Test
  void aNodeThatLostItsDiskHasNoVoteUntilItIsReplaced() throws IOException {
    try (Fleet fleet = Fleet.start(1);
        LocalCluster cluster = LocalCluster.start(folder.resolve("ours"), 3)) {
      cluster.api().add(fleet);
      cluster.api().set("device-1", "/system/motd=kept");
      cluster.kill("n3");
      Folders.delete(cluster.data("n3"));

      assertThat(lastWords(cluster.start("n3"))).contains("is new", "lockstep cluster remove n3");
      cluster.kill("n3");
      Folders.delete(cluster.data("n3"));
      try (Controller stranger = startAlone(cluster.data("n3"), "n3")) {
        eventually(() -> assertThat(stranger.isReady()).isTrue());
      }
      assertThatThrownBy(
              () -> {
                throw new IOException(lastWords(cluster.start("n3")));
              })
          .hasMessageContaining("of another cluster than that of n1 and n2");
      if (cluster.ids().contains("n3")) {
        cluster.kill("n3");
      }
      Folders.delete(cluster.data("n3"));

      assertRefused(
          () -> remove(cluster.api(), "n2"), Status.Code.FAILED_PRECONDITION, "lose the majority");
      assertRefused(() -> remove(cluster.api(), "n4"), Status.Code.NOT_FOUND, "n1, n2, n3");
      assertThat(removeSurely(cluster.api(), "n3")).containsExactly("n1", "n2");
      assertThat(addSurely(cluster.api(), "n3", cluster.join("n3")))
          .containsExactly("n1", "n2", "n3");
      // A late try of the removal gets an answer, and leaves the new node alone.
      assertThat(removeSurely(cluster.api(), "n3")).contains("n3");

      eventually(() -> assertThat(cluster.node("n3").isReady()).isTrue());
      cluster.kill("n1");
      eventually(
          () ->
              assertThat(cluster.api("n3").get("device-1", "/system/motd")).isEqualTo("\"kept\""));
    }
  }

  private static Controller startAlone(Path data, String id) throws IOException {
    try {
      return Controller.start(new NodeOptions(data).id(id));
    } catch (BadInput e) {
      throw new AssertionError(e);
    }
  }

  private static void assertRefused(Runnable call, Status.Code code, String words) {
    eventually(
        () ->
            assertThat(refusal(call::run))
                .satisfies(
                    status -> assertThat(status.getCode()).isEqualTo(code),
                    status -> assertThat(status.getDescription()).contains(words)));
  }

  private static List<String> addSurely(Api api, String id, String address) {
    return untilAnswered(() -> add(api.with("idempotency-key", "add " + id), id, address));
  }

  private static List<String> removeSurely(Api api, String id) {
    return untilAnswered(() -> remove(api.with("idempotency-key", "remove " + id), id));
  }

  private static List<String> untilAnswered(Supplier<List<String>> call) {
    AtomicReference<List<String>> answer = new AtomicReference<>();
    eventually(() -> answer.set(call.get()));
    return answer.get();
  }

  private static List<String> add(Api api, String id, String address) {
    return ids(
        api.cluster()
            .addNode(AddNodeRequest.newBuilder().setId(id).setLogAddress(address).build()));
  }

  private static List<String> remove(Api api, String id) {
    return ids(api.cluster().removeNode(RemoveNodeRequest.newBuilder().setId(id).build()));
  }

  private static List<String> ids(ClusterStatus status) {
    return status.getNodesList().stream().map(ClusterStatus.Node::getId).toList();
  }

  private static List<String> masters(Api api) {
    return api.allTargets().stream().map(target -> target.getMaster()).sorted().toList();
  }

  /** A removed node gets no further entries, so this shows what happened before its removal. */
  private static List<String> mastersKnownTo(Controller node) {
    return node.backend().node().replica().state().targets().values().stream()
        .map(Target::master)
        .toList();
  }
}
