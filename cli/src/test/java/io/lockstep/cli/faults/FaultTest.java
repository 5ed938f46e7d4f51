package io.lockstep.cli.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.lockstep.api.v1.AddTargetsRequest;
import io.lockstep.api.v1.DeviceSecurity;
import io.lockstep.api.v1.ListTransactionsRequest;
import io.lockstep.api.v1.TargetServiceGrpc;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.api.v1.Transaction;
import io.lockstep.api.v1.TransactionServiceGrpc;
import io.lockstep.api.v1.TransactionStatus;
import io.lockstep.cli.Lockstep;
import io.lockstep.cli.client.Client;
import io.lockstep.cli.terminal.Terminal;
import io.lockstep.simulator.Fleet;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/**
 * Three real nodes and a fleet, under clients and faults. {@code -Dfaults.seconds} sets how long
 * the faults go on, {@code -Dfaults.seed} their order, and {@code -Dfaults.rest} the most
 * milliseconds between a client's requests. {@code -Dfaults.patience} sets the minutes after which
 * a wait fails. With {@code -Dupgrade.from}, as in {@link RollingUpgradeTest}, the nodes start on
 * that release, and run a mix of both for the first quarter of the time.
 */
@EnabledOnOs(value = OS.LINUX, disabledReason = "the proxies need more loopback addresses than one")
@Timeout(value = 1, unit = TimeUnit.DAYS) // Each wait has a bound of its own.
@Tag("long")
class FaultTest {
  private static final Duration LENGTH = Duration.ofSeconds(Long.getLong("faults.seconds", 40));

  /** So that the cluster is seen to work between two faults. */
  private static final int WRITES_BETWEEN_FAULTS = 20;

  /** With the nodes' logs, if a test fails. */
  @TempDir(cleanup = CleanupMode.ON_SUCCESS)
  static Path folder;

  private static final List<Fleet> fleets = new ArrayList<>();
  private static final List<DeviceRecorder> devices = new ArrayList<>();
  private static Nodes nodes;
  private static Client client;

  @BeforeAll
  static void start() throws IOException, InterruptedException {
    for (boolean arbitrates : List.of(true, false)) {
      Fleet fleet = (arbitrates ? Fleet.of(4) : Fleet.of(4).ignoreArbitration()).start();
      fleets.add(fleet);
      fleet
          .devices()
          .forEach(
              device ->
                  devices.add(new DeviceRecorder(device, arbitrates, devices.size() % 2 == 0)));
    }
    nodes = new Nodes(folder, devices.stream().map(recorder -> recorder.device.port()).toList());
    for (String id : Nodes.oldRelease().isEmpty() ? List.<String>of() : Nodes.IDS) {
      nodes.start(id, Nodes.oldRelease());
    }
    nodes.mend();
    nodes.awaitWhole();
    client = Nodes.client(nodes.addresses(), Nodes.PATIENCE);
    AddTargetsRequest.Builder targets = AddTargetsRequest.newBuilder();
    for (DeviceRecorder recorder : devices) {
      targets.addTargets(
          TargetSpec.newBuilder()
              .setName(recorder.target)
              .setAddress(Nodes.DEVICES + ".test:" + recorder.device.port())
              .setModel("demo")
              .setPersistent(recorder.persistent)
              .setSecurity(DeviceSecurity.newBuilder().setInsecure(true)));
    }
    client.write(TargetServiceGrpc.getAddTargetsMethod(), targets.build());
  }

  @AfterAll
  static void stop() {
    Stream.ofNullable(client).forEach(Client::close);
    Stream.ofNullable(nodes).forEach(Nodes::close);
    fleets.forEach(Fleet::close);
  }

  @Test
  void noFaultBreaksAPromise() throws Exception {
    long seed = Long.getLong("faults.seed", System.nanoTime());
    System.out.println("faults.seed=" + seed + ", in " + folder);
    Random random = new Random(seed);
    DeviceRecorder refusing = devices.get(devices.size() - 2);
    HandEdits edits = new HandEdits(devices, devices.get(0), refusing, nodes, client, random);
    DeviceFaults deviceFaults =
        new DeviceFaults(devices.stream().filter(device -> device != refusing).toList(), random);
    Maintenance maintenance = new Maintenance(nodes, Nodes.oldRelease(), random);
    Faults faults = new Faults(nodes, devices, deviceFaults, maintenance, random);
    History history;
    try (Clients clients = new Clients(nodes.addresses(), devices, random)) {
      Instant end = Instant.now().plus(LENGTH);
      Instant endOfTrial = Instant.now().plus(LENGTH.dividedBy(4));
      // The old release does not read before it writes, so its undo would lose a hand edit.
      while (maintenance.isMixed()) {
        faults.strike(awaitWork(clients));
        edits.edit();
        if (faults.hasDealtAll() && Instant.now().isAfter(endOfTrial)) {
          nodes.awaitWhole();
          maintenance.finishUpgrade();
        }
      }
      do {
        String leader = awaitWork(clients);
        edits.overwriteAndAbort();
        faults.strike(leader);
        edits.edit();
        nodes.awaitWhole();
        edits.awaitUndo();
      } while (!faults.hasDealtAll() || Instant.now().isBefore(end));
      history = clients.finish();
    }
    System.out.printf(
        "%s%n%s%n%d writes, %d reads%n",
        faults, edits, history.writes().size(), history.reads().size());

    assertThat(history.reads()).isNotEmpty();
    history.checkLinearizable();
    nodes.eventually(() -> assertThat(nodes.status(nodes.awaitWhole()).getUnfinished()).isZero());
    history.checkOnce(appliedWrites());
    for (DeviceRecorder recorder : devices) {
      nodes.eventually(() -> assertConverged(recorder, history.writesTo(recorder.target)));
      List<DeviceRecorder.Taken> record = recorder.record();
      int late = history.checkRecord(recorder.target, recorder.arbitrates, record);
      System.out.printf(
          "%s took %d Sets in %d terms, %d of them late%n",
          recorder.target,
          record.size(),
          record.stream().map(DeviceRecorder.Taken::term).distinct().count(),
          late);
    }
    edits.checkAndRepair();
  }

  /** Waits until the cluster is whole and has taken some writes, and returns its leader. */
  private static String awaitWork(Clients clients) throws InterruptedException, ExecutionException {
    nodes.awaitWhole();
    int enough = clients.acknowledged() + WRITES_BETWEEN_FAULTS;
    nodes.eventually(() -> assertThat(clients.acknowledged()).isGreaterThan(enough));
    return nodes.awaitWhole();
  }

  @Test
  void aRollingRestartFailsNoCommand() throws Exception {
    AtomicBoolean rolling = new AtomicBoolean(true);
    FutureTask<String> commands = new FutureTask<>(() -> setWhile(rolling));
    String leader = nodes.awaitWhole();
    new Thread(commands).start();
    try {
      for (String id : Stream.concat(Stream.of(leader), Nodes.others(leader).stream()).toList()) {
        nodes.terminate(id);
        assertThat(Files.readString(folder.resolve(id + ".log"))).contains("The node has stopped");
        nodes.mend();
        nodes.awaitWhole();
      }
    } finally {
      rolling.set(false);
    }
    String last = commands.get();
    nodes.eventually(
        () ->
            assertThat(devices)
                .allMatch(
                    recorder -> recorder.device.value("/system/domain").equals(Optional.of(last))));
  }

  /** Gives the last value that it set. */
  private static String setWhile(AtomicBoolean going) {
    String value;
    int count = 0;
    do {
      value = "roll-" + ++count;
      StringWriter output = new StringWriter();
      int exit =
          Lockstep.run(
              new Terminal(output, output, Map.of(), false),
              "set",
              "-a",
              String.join(",", nodes.addresses()),
              "--timeout=" + Nodes.PATIENCE.toSeconds() + "s",
              "--target",
              "*",
              "--update",
              "/system/domain=" + value);
      assertThat(exit).as("the exit code, after: %s", output).isZero();
      devices.forEach(DeviceRecorder::catchUp);
    } while (going.get());
    return value;
  }

  /** All transactions must be there, and applied unless a device was told to refuse them. */
  private static Map<Long, String> appliedWrites() throws InterruptedException {
    Map<Long, String> comments = new HashMap<>();
    long before = 0;
    while (before != 1) {
      List<Transaction> page =
          new ArrayList<>(
              client
                  .read(
                      TransactionServiceGrpc.getListTransactionsMethod(),
                      ListTransactionsRequest.newBuilder().setLimit(1000).setBefore(before).build())
                  .getTransactionsList());
      assertThat(page).as("the transactions before %d", before).isNotEmpty();
      Collections.reverse(page);
      for (Transaction transaction : page) {
        assertThat(transaction.getStatus())
            .as("%s", transaction)
            .isEqualTo(
                transaction.getComment().equals(HandEdits.REFUSED)
                    ? TransactionStatus.ABORTED
                    : TransactionStatus.APPLIED);
        assertThat(before).isIn(0L, transaction.getIndex() + 1);
        before = transaction.getIndex();
        if (transaction.getComment().startsWith("write-")) {
          comments.put(before, transaction.getComment());
        }
      }
    }
    return comments;
  }

  private static void assertConverged(DeviceRecorder recorder, List<History.Write> writes) {
    Map<String, String> expected = new TreeMap<>();
    for (History.Write write : writes) {
      expected.put(Clients.REGISTER, write.mark());
      expected.compute(
          Clients.slot(write.slot()),
          (slot, was) -> write.deletes() ? null : "by " + write.number());
    }
    Map<String, String> held = new TreeMap<>();
    recorder.device.value(Clients.REGISTER).ifPresent(value -> held.put(Clients.REGISTER, value));
    for (int number = 0; number < Clients.SLOTS; number++) {
      String slot = Clients.slot(number);
      recorder
          .device
          .value(slot)
          .ifPresent(
              entry -> held.put(slot, recorder.device.value(slot + "/description").orElse(entry)));
    }
    assertThat(held).as(recorder.target).isEqualTo(expected);
  }
}
