package io.lockstep.controller.node;

import static io.lockstep.controller.LocalCluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import com.sun.management.OperatingSystemMXBean;
import io.lockstep.api.log.Command;
import io.lockstep.api.log.Registration;
import io.lockstep.api.log.Result;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.api.v1.TransactionType;
import io.lockstep.controller.core.retention.StateLimits;
import io.lockstep.controller.core.state.State;
import io.lockstep.model.BadInput;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.OperationWriter;
import io.lockstep.model.input.Edits;
import io.lockstep.model.yang.DemoModel;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/**
 * Heap, disk and the time to restart, at each fifth of {@code -Dgrowth.transactions}. Every
 * transaction sets a leaf on one target; every other one also adds a user, or removes one.
 */
@EnabledIfSystemProperty(named = "growth.transactions", matches = "\\d+")
@Timeout(value = 1, unit = TimeUnit.HOURS)
@Tag("integration")
class GrowthTest {
  private static final int TARGETS = 500;
  private static final int USERS = 10;
  private static final int STAGES = 5;

  /** The log grows by this much, or by a snapshot's size, before it is purged; and a file more. */
  private static final long SAWTOOTH_BYTES = 48L << 20;

  @TempDir Path data;
  private BareNode node;

  @Test
  void nothingGrowsOnceTheHistoryIsFull() throws Exception {
    long stage = Long.getLong("growth.transactions") / STAGES;
    assertThat(stage)
        .as("a fifth of the transactions")
        .isGreaterThan(StateLimits.DEFAULT.history());
    node = new BareNode(data, StateLimits.DEFAULT);
    Command.AddTargets.Builder targets = Command.AddTargets.newBuilder();
    for (int i = 0; i < TARGETS; i++) {
      targets.addTargets(
          Registration.newBuilder()
              .setSpec(
                  TargetSpec.newBuilder()
                      .setName("t" + i)
                      .setAddress("t" + i + ".invalid:1")
                      .setModel("demo")));
    }
    decide(List.of(Command.newBuilder().setAddTargets(targets).build()));
    List<Long> heaps = new ArrayList<>();
    for (int done = 1; done <= STAGES; done++) {
      while (node.replica.state().lastTransaction() < done * stage) {
        round(node.replica.state().lastTransaction() / TARGETS);
      }
      heaps.add(measure());
    }
    node.close();
    assertThat(Collections.max(heaps)).isLessThan(heaps.get(0) * 5 / 4);
  }

  private void round(long number) throws BadInput {
    String user = "/system/users/user[name=u" + number / 4 % USERS + "]";
    List<String> edits = new ArrayList<>(List.of("update /system/motd=round " + number));
    if (number % 2 == 0) {
      edits.add(number % 4 == 0 ? "update " + user + "/role=viewer" : "delete " + user);
    }
    List<Operation> operations = new ArrayList<>();
    for (String edit : edits) {
      operations.add(Edits.parse(DemoModel.schema(), edit));
    }
    ByteString written = OperationWriter.write(operations);
    decide(
        IntStream.range(0, TARGETS)
            .mapToObj(
                i ->
                    Command.newBuilder()
                        .setIdempotency(
                            Command.Idempotency.newBuilder()
                                .setKey(number + "." + i)
                                .setInternal(true))
                        .setSubmit(
                            Command.Submit.newBuilder()
                                .setType(TransactionType.CHANGE)
                                .addShares(
                                    Command.Share.newBuilder()
                                        .setTarget("t" + i)
                                        .setModel("demo")
                                        .setOperations(written)))
                        .build())
            .toList());
    for (State state = node.replica.state(); state.open().size() > TARGETS; ) {
      state = node.replica.reached(state.version() + 1).join();
    }
  }

  private void decide(List<Command> commands) {
    List<CompletableFuture<Result>> tries = commands.stream().map(node.link::decide).toList();
    for (int i = 0; i < commands.size(); i++) {
      // A starved process can take itself for cut off; the key makes another try safe.
      Result result = tries.get(i).exceptionally(failure -> null).join();
      if (result == null) {
        decide(List.of(commands.get(i)));
      } else {
        assertThat(result.getReason()).isEmpty();
      }
    }
  }

  /** Gives the live heap, as it was before the restart. */
  private long measure() throws IOException {
    eventually(
        () ->
            assertThat(
                    node.replica.state().keys().byKey().size() + node.replica.state().open().size())
                .isZero());
    System.gc();
    long heap = ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
    long transactions = node.replica.state().lastTransaction();
    node.close();
    node = null;
    long disk = bytes(".*");
    long snapshot = bytes("snapshot\\.[\\d_]+");
    OperatingSystemMXBean system = ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class);
    long cpu = system.getProcessCpuTime();
    long start = System.nanoTime();
    node = new BareNode(data, StateLimits.DEFAULT);
    System.out.printf(
        "%,d transactions: heap %d MiB, disk %d MiB (snapshot %d MiB), restart %.1f s (%.1f s of CPU)%n",
        transactions,
        heap >> 20,
        disk >> 20,
        snapshot >> 20,
        (System.nanoTime() - start) / 1e9,
        (system.getProcessCpuTime() - cpu) / 1e9);
    assertThat(node.replica.state().lastTransaction()).isEqualTo(transactions);
    assertThat(node.replica.state().history().size()).isEqualTo(StateLimits.DEFAULT.history());
    assertThat(disk).isLessThan(3 * snapshot + SAWTOOTH_BYTES);
    return heap;
  }

  private long bytes(String regex) throws IOException {
    return Folders.find(data, regex).stream().mapToLong(file -> file.toFile().length()).sum();
  }
}
