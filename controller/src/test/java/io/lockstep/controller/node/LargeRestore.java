package io.lockstep.controller.node;

import static io.lockstep.controller.LocalCluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.google.common.io.CountingOutputStream;
import io.lockstep.api.log.SnapshotItem;
import io.lockstep.controller.LocalCluster;
import io.lockstep.controller.cluster.Snapshots;
import io.lockstep.simulator.Fleet;
import java.io.BufferedOutputStream;
import java.io.ByteArrayInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.CRC32C;

/** Restores a backup of any size on either engine, and reads from the new cluster. */
public final class LargeRestore {
  private static final String PATH = "/system/motd";
  private static final String VALUE = "x".repeat(400_000);

  private final CRC32C checksum = new CRC32C();

  private LargeRestore() {}

  /** Makes a backup of at least this size, restores it on one node, and restarts that node. */
  public static void check(Path folder, String engine, long bytes) throws IOException {
    Path file = folder.resolve("backup");
    try (Fleet fleet = Fleet.start(1);
        LocalCluster cluster =
            LocalCluster.planned(folder.resolve("new"), 1, options -> options.engine(engine))) {
      int copies = new LargeRestore().inflate(smallBackup(folder, fleet), file, bytes);
      assertThat(Files.size(file)).isGreaterThan(bytes);

      long start = System.nanoTime();
      assertThat(BackupRestore.restore(file, cluster.data("n1")).targets()).isEqualTo(copies + 1);
      report("restored " + Files.size(file) + " bytes", start);
      Files.delete(file);
      for (String step : List.of("started", "restarted")) {
        start = System.nanoTime();
        Controller node = cluster.start("n1");
        await()
            .atMost(Duration.ofMinutes(20))
            .until(() -> node.isReady() || node.failure().isDone());
        assertThat(node.failure()).isNotDone();
        report(step, start);
        assertThat(node.backend().state().targets().size()).isEqualTo(copies + 1);
        eventually(
            () ->
                assertThat(cluster.api().get("copy-" + copies, PATH)).isEqualTo('"' + VALUE + '"'));
        awaitSnapshot(cluster, node, bytes);
        cluster.kill("n1");
      }
    }
  }

  /** A large backup makes a snapshot due at once, which the restart must be able to read. */
  private static void awaitSnapshot(LocalCluster cluster, Controller node, long bytes) {
    await()
        .atMost(Duration.ofMinutes(20))
        .until(
            () ->
                bytes < 32 << 20
                    || node.failure().isDone()
                    || Folders.find(cluster.data("n1"), "snapshot\\.\\d+_\\d+|.*\\.snapshot")
                        .stream()
                        .anyMatch(snapshot -> snapshot.toFile().length() > bytes));
    assertThat(node.failure()).isNotDone();
  }

  private static byte[] smallBackup(Path folder, Fleet fleet) {
    try (LocalCluster cluster = LocalCluster.start(folder.resolve("old"), 1)) {
      cluster.api().add(fleet);
      cluster.api().set("device-1", PATH + "=" + VALUE);
      byte[] backup = Folders.backup(cluster.api());
      // Thousands of targets share this device, and none of them is to connect.
      fleet.device(0).down();
      return backup;
    }
  }

  /** Writes the backup with copies of its target, and returns how many. */
  private int inflate(byte[] small, Path file, long bytes) throws IOException {
    List<SnapshotItem> items = new ArrayList<>();
    Snapshots.scan(new ByteArrayInputStream(small), items::add);
    int copies = 0;
    CountingOutputStream counted =
        new CountingOutputStream(new BufferedOutputStream(Files.newOutputStream(file)));
    try (DataOutputStream out = new DataOutputStream(counted)) {
      for (SnapshotItem item : items) {
        write(item, out);
        while (item.hasTarget() && counted.getCount() < bytes) {
          SnapshotItem.Builder copy = item.toBuilder();
          copy.getTargetBuilder()
              .getTargetBuilder()
              .getRegistrationBuilder()
              .getSpecBuilder()
              .setName("copy-" + ++copies);
          write(copy.build(), out);
        }
      }
      write(SnapshotItem.newBuilder().setEnd((int) checksum.getValue()).build(), out);
    }
    return copies;
  }

  private void write(SnapshotItem item, DataOutputStream out) throws IOException {
    byte[] bytes = item.toByteArray();
    checksum.update(bytes);
    out.writeInt(bytes.length);
    out.write(bytes);
  }

  private static void report(String step, long start) {
    System.out.printf("%s in %d ms%n", step, (System.nanoTime() - start) / 1_000_000);
  }
}
