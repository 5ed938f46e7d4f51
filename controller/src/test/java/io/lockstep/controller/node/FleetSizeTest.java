package io.lockstep.controller.node;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Lists;
import com.google.protobuf.ByteString;
import io.lockstep.api.log.Command;
import io.lockstep.api.log.Registration;
import io.lockstep.api.log.Result;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.api.v1.TransactionStatus;
import io.lockstep.api.v1.TransactionType;
import io.lockstep.controller.core.retention.StateLimits;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.proof.Commands;
import io.lockstep.model.Lab;
import io.lockstep.model.change.OperationWriter;
import io.lockstep.model.input.Edits;
import io.lockstep.model.yang.DemoModel;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/**
 * Prints what one node needs for {@code -Dfleet.targets} stub devices. Each has {@code
 * -Dfleet.interfaces} interfaces of four leaves, with descriptions of its own.
 */
@EnabledIfSystemProperty(named = "fleet.targets", matches = "\\d+")
@Timeout(value = 2, unit = TimeUnit.HOURS)
@Tag("integration")
class FleetSizeTest {
  private static final int TARGETS = Integer.getInteger("fleet.targets", 0);
  private static final int INTERFACES = Integer.getInteger("fleet.interfaces", 175);
  private static final StateLimits LIMITS = StateLimits.DEFAULT.withTargets(Math.max(1, TARGETS));

  private BareNode node;
  private long since = System.nanoTime();

  @Test
  void aLargeFleetIsConfiguredChangedAndRestarted(@TempDir Path data) throws IOException {
    node = new BareNode(data, LIMITS);
    List<String> names = IntStream.range(0, TARGETS).mapToObj(i -> "device-" + i).toList();
    for (List<String> some : Lists.partition(names, 1_000)) {
      decide(List.of(Commands.add(some.stream().map(FleetSizeTest::registration).toList())));
    }
    report("added");
    for (List<String> some : Lists.partition(names, 50)) {
      decide(some.stream().map(name -> change(List.of(name), FleetSizeTest::interfaces)).toList());
    }
    report("configured");
    ByteString motd = operations("/system/motd=everywhere");
    decide(List.of(change(names, name -> motd)));
    report("changed in one transaction");

    node.close();
    node = null;
    node = new BareNode(data, LIMITS);
    report("restarted");
    State state = node.replica.state();
    node.close();
    assertThat(state.require(TARGETS + 1).status()).isEqualTo(TransactionStatus.APPLIED);
    assertThat(state.targets().values())
        .hasSize(TARGETS)
        .allMatch(target -> target.committedIndex() == TARGETS + 1);
  }

  private static Registration registration(String name) {
    return Registration.newBuilder()
        .setSpec(
            TargetSpec.newBuilder().setName(name).setAddress(name + ".invalid:1").setModel("demo"))
        .build();
  }

  private static ByteString interfaces(String device) {
    return operations(
        IntStream.range(0, INTERFACES)
            .mapToObj(
                port ->
                    "{\"name\":\"Ethernet1/%d\",\"description\":\"port %d of %s\",\"mtu\":9000,\"enabled\":true}"
                        .formatted(port, port, device))
            .collect(Collectors.joining(",", "/interfaces={\"interface\":[", "]}")));
  }

  private static ByteString operations(String edit) {
    return OperationWriter.write(
        List.of(Lab.unchecked(() -> Edits.parse(DemoModel.schema(), edit))));
  }

  private static Command.Builder change(
      List<String> names, Function<String, ByteString> operations) {
    Command.Submit.Builder submit = Commands.submit(TransactionType.CHANGE);
    for (String name : names) {
      submit.addShares(
          Commands.share(name, List.of()).setModel("demo").setOperations(operations.apply(name)));
    }
    return Commands.of(submit);
  }

  /** Also waits until every transaction has ended. */
  private void decide(List<Command.Builder> commands) {
    List<CompletableFuture<Result>> results =
        commands.stream().map(command -> node.link.decide(command.build())).toList();
    results.forEach(result -> assertThat(result.join().getReason()).isEmpty());
    for (State state = node.replica.state(); !state.open().isEmpty(); ) {
      state = node.replica.reached(state.version() + 1).join();
    }
  }

  private void report(String what) {
    double seconds = (System.nanoTime() - since) / 1e9;
    System.gc();
    long heap = ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
    System.out.printf(
        "%,d targets %s: %.1f s, live heap %d MiB%n", TARGETS, what, seconds, heap >> 20);
    since = System.nanoTime();
  }
}
