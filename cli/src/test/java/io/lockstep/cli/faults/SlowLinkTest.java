package io.lockstep.cli.faults;

import static io.lockstep.controller.LocalCluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.net.HostAndPort;
import io.lockstep.controller.LocalCluster;
import io.lockstep.controller.log.LogCluster;
import io.lockstep.controller.log.ratis.RatisEngine;
import io.lockstep.controller.node.Folders;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/**
 * A new node gets the leader's snapshot through a slow proxy. {@code -Dslow.kib} sets the
 * snapshot's size, and {@code -Dslow.rate} the link's KiB a second.
 */
@EnabledOnOs(value = OS.LINUX, disabledReason = "the proxy needs more loopback addresses than one")
@Tag("integration")
@Tag("long")
class SlowLinkTest {
  private static final int SNAPSHOT_KIB = Integer.getInteger("slow.kib", 3 << 10);
  private static final int KIB_A_SECOND = Integer.getInteger("slow.rate", 1 << 10);
  private static final String PROXY = "127.0.1.1";

  @TempDir Path folder;

  @Test
  void theSnapshotIsSentOnceThoughWritesGoOn() throws Exception {
    try (Link link = new Link();
        LogCluster logs =
            new LogCluster(new RatisEngine(), folder, 1).padding(SNAPSHOT_KIB << 10).startAll()) {
      List<String> words = new ArrayList<>(logs.append("early", LogCluster.SNAPSHOT_EVERY, 0));
      eventually(() -> assertThat(snapshots(logs, "n1")).hasSize(1));
      List<String> sent = snapshots(logs, "n1");
      SortedMap<String, String> members = logs.join("n2");
      int port = HostAndPort.fromString(members.get("n2")).getPort();
      link.limit(KIB_A_SECOND << 10);
      link.silenceAfter(SNAPSHOT_KIB << 8);
      link.carry(PROXY, port);
      members.put("n2", PROXY + ":" + port);

      long start = System.nanoTime();
      CompletableFuture<Void> added = logs.log("n1").changeMembers(members);
      eventually(() -> assertThat(link.isCut()).isTrue());
      words.addAll(logs.append("meanwhile", 3 * LogCluster.SNAPSHOT_EVERY, 0));
      link.heal();
      // If the leader loses its majority at the end, the change is completed by another attempt.
      added
          .exceptionally(failure -> null)
          .get(
              2L * SNAPSHOT_KIB / KIB_A_SECOND + LocalCluster.PATIENCE.toSeconds(),
              TimeUnit.SECONDS);
      logs.changeMembers(members);
      System.out.printf("added after %d ms%n", (System.nanoTime() - start) / 1_000_000);

      logs.awaitAll(words);
      assertThat(link.carried()).isBetween((long) SNAPSHOT_KIB << 10, (long) SNAPSHOT_KIB << 11);
      assertThat(snapshots(logs, "n1")).as("the leader's snapshots").isEqualTo(sent);
    }
  }

  private static List<String> snapshots(LogCluster logs, String id) throws IOException {
    return Folders.find(logs.folder(id), "snapshot\\.\\d+_\\d+").stream()
        .map(file -> file.getFileName().toString())
        .toList();
  }
}
