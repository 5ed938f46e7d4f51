package io.lockstep.controller.node;

import static io.lockstep.controller.LocalCluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.grpc.Status;
import io.lockstep.api.gnmi.CapabilityRequest;
import io.lockstep.api.v1.AddModelRequest;
import io.lockstep.api.v1.AddTargetsRequest;
import io.lockstep.api.v1.ModelSource;
import io.lockstep.api.v1.Target;
import io.lockstep.controller.Api;
import io.lockstep.controller.LocalCluster;
import io.lockstep.model.yang.DemoModel;
import io.lockstep.simulator.Fleet;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** A named pipe in place of a cached schema makes a model load for as long as a test likes. */
@DisabledOnOs(OS.WINDOWS)
@Tag("integration")
class ModelLoadingTest {
  @TempDir Path folder;

  @Test
  void whileTheLeaderLoadsAModelOnlyItsTargetsWait() throws Exception {
    ExecutorService clients = Executors.newCachedThreadPool();
    try (LocalCluster cluster = LocalCluster.start(folder, 3);
        Fleet fleet = Fleet.start(4)) {
      Api leader = cluster.api(cluster.leader());
      Api follower = cluster.api(cluster.follower());
      follower.models().addModel(model("slow", DemoModel.source()));
      Path pipe = block(cluster.data(cluster.leader()), "slow");
      List.of(0, 2, 3).forEach(device -> follower.add(Api.spec(fleet.device(device))));
      // Each node is a master, so some reports take the same way to the leader as the slow Sets.
      eventually(
          () ->
              assertThat(leader.allTargets())
                  .extracting(Target::getMaster)
                  .containsExactlyInAnyOrderElementsOf(cluster.ids()));
      follower
          .targets()
          .addTargets(
              AddTargetsRequest.newBuilder()
                  .setNoImport(true)
                  .addTargets(Api.spec(fleet.device(1)).setModel("slow"))
                  .build());

      // Through the follower they reach the leader's loop, and through the leader its workers.
      int requests = 2 * Math.max(4, Runtime.getRuntime().availableProcessors()) + 2;
      List<CompletableFuture<Long>> waiting =
          IntStream.range(0, requests)
              .mapToObj(
                  i ->
                      CompletableFuture.supplyAsync(
                          () ->
                              (i % 2 == 0 ? follower : leader)
                                  .set("device-2", "/system/motd=slow" + i),
                          clients))
              .toList();
      for (int i = 0; i < 20; i++) {
        (i % 2 == 0 ? follower : leader)
            .set("device-" + List.of(1, 3, 4).get(i % 3), "/system/motd=quick" + i);
      }
      assertThat(waiting).noneMatch(CompletableFuture::isDone);
      assertThat(cluster.node(cluster.leader()).isReady()).isTrue();

      Files.writeString(pipe, "damaged");
      assertThat(waiting.stream().map(CompletableFuture::join))
          .doesNotHaveDuplicates()
          .hasSize(requests);
    } finally {
      clients.shutdownNow();
    }
  }

  @Test
  void aNodeIsReadyOnceTheModelsInUseAreAndLoadsNoOther() throws Exception {
    try (LocalCluster cluster = LocalCluster.start(folder, 1);
        Fleet fleet = Fleet.start(1)) {
      cluster.api().models().addModel(model("used", DemoModel.source()));
      cluster.api().models().addModel(model("unused", DemoModel.source()));
      cluster.api().add(Api.spec(fleet.device(0)).setModel("used"));
      cluster.stop("n1");
      Path unused = cluster.data("n1").resolve("schemas/unused.schema");
      Files.delete(unused);
      Path pipe = block(cluster.data("n1"), "used");

      Controller node = cluster.start("n1");
      try (var writer = Files.newBufferedWriter(pipe)) {
        // The pipe opens once the node is a member, and has begun to load the model.
        assertThat(node.isReady()).isFalse();
        writer.write("damaged");
      }
      eventually(() -> assertThat(node.isReady()).isTrue());
      eventually(() -> cluster.api().set("device-1", "/system/motd=back"));
      cluster.api().gnmi().capabilities(CapabilityRequest.getDefaultInstance());
      assertThat(pipe).isRegularFile();
      assertThat(unused).doesNotExist();

      ModelSource.Builder broken = ModelSource.newBuilder();
      broken.addFilesBuilder().setName("m.yang").setText("module m { uses nothing; }");
      assertThat(
              Api.refusal(() -> cluster.api().models().addModel(model("used", broken.build())))
                  .getCode())
          .isEqualTo(Status.Code.ALREADY_EXISTS);
      assertThat(cluster.api().models().addModel(model("used", DemoModel.source())).getName())
          .isEqualTo("used");
    }
  }

  private static AddModelRequest model(String name, ModelSource source) {
    return AddModelRequest.newBuilder().setName(name).setSource(source).build();
  }

  private static Path block(Path data, String model) throws Exception {
    Path file = Files.createDirectories(data.resolve("schemas")).resolve(model + ".schema");
    Files.deleteIfExists(file);
    assertThat(new ProcessBuilder("mkfifo", file.toString()).start().waitFor()).isZero();
    return file;
  }
}
