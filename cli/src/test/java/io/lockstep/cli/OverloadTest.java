package io.lockstep.cli;

import static io.lockstep.controller.LocalCluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.ConcurrentHashMultiset;
import com.google.common.collect.Multiset;
import com.google.common.util.concurrent.FutureCallback;
import com.google.common.util.concurrent.Futures;
import com.google.protobuf.ByteString;
import io.grpc.Status;
import io.lockstep.api.gnmi.SetRequest;
import io.lockstep.api.gnmi.SetResponse;
import io.lockstep.api.gnmi.gNMIGrpc;
import io.lockstep.api.v1.ClusterStatus;
import io.lockstep.api.v1.GetStatusRequest;
import io.lockstep.api.v1.Target;
import io.lockstep.controller.Api;
import io.lockstep.controller.Ports;
import io.lockstep.model.Limits;
import io.lockstep.simulator.Fleet;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Overloads one node with default flags and a heap of 1 GiB. It takes minutes, and so runs only
 * with -Doverload.
 */
@EnabledIfSystemProperty(named = "overload", matches = ".*")
@Timeout(value = 10, unit = TimeUnit.MINUTES)
@Tag("integration")
class OverloadTest {
  private static final int DEVICES = 50;
  private static final int IN_FLIGHT = 256;
  private static final Duration SPELL = Duration.ofSeconds(10);
  private static final int MOST_CALLS = 500_000;
  private static final int LARGE_SETS = 8;

  private final Multiset<String> answers = ConcurrentHashMultiset.create();
  private Processes nodes;
  private Fleet fleet;
  private Api api;

  @BeforeEach
  void start(@TempDir Path folder) throws IOException {
    String address = Ports.freeAddress();
    nodes = new Processes(folder, List.of("-Xmx1g"));
    nodes.start(
        "node",
        "serve --data "
            + folder.resolve("data")
            + " --listen "
            + address
            + " --http "
            + Ports.freeAddress());
    fleet = Fleet.start(DEVICES);
    nodes.awaitOutput("node", "serves gRPC");
    api = Api.at(address);
    eventually(() -> api.add(fleet));
  }

  @AfterEach
  void stop() {
    api.close();
    fleet.close();
    nodes.close();
    assertThat(nodes.log("node")).content().doesNotContain("OutOfMemory");
  }

  /** With devices that take no time, the node's cores are the bound, and the sender shares them. */
  @ParameterizedTest
  @ValueSource(ints = {0, 50})
  void tenTimesTheSustainableRateIsShedWhileAcceptedWorkCompletes(int deviceMillis)
      throws InterruptedException {
    sustain();
    sustain();
    fleet.devices().forEach(device -> device.lag(Duration.ofMillis(deviceMillis)));
    long sustainable = sustain();
    long before = status().getLastTransaction();
    answers.clear();

    int calls = (int) Math.min(MOST_CALLS, 10 * sustainable * SPELL.toSeconds());
    Semaphore answered = new Semaphore(0);
    long start = System.nanoTime();
    for (int i = 0; i < calls; i++) {
      LockSupport.parkNanos(start + i * 100_000_000L / sustainable - System.nanoTime());
      send(oneLeaf(i), answered);
    }
    double sending = (System.nanoTime() - start) / 1e9;
    answered.acquire(calls);
    System.out.printf(
        "sustainable %d/s; offered %d in %.1f s; all answered after %.1f s: %s%n",
        sustainable, calls, sending, (System.nanoTime() - start) / 1e9, answers);

    // A Set that has waited ten seconds for its device is told that it is committed.
    int accepted = answers.count("OK") + answers.count("DEADLINE_EXCEEDED");
    assertThat(answers.count("RESOURCE_EXHAUSTED")).isPositive().isEqualTo(calls - accepted);
    eventually(() -> assertThat(status().getUnfinished()).isZero());
    assertThat(status().getLastTransaction() - before).isPositive().isEqualTo(accepted);
    for (Target target : api.allTargets()) {
      assertThat(target.getAppliedIndex())
          .isGreaterThan(before)
          .isEqualTo(target.getCommittedIndex());
    }
  }

  @Test
  void manySetsOfTheLargestSizeAtOnceLeaveTheNodeStanding() throws InterruptedException {
    String text = "x".repeat(1000);
    SetRequest.Builder set = ports(62_000, text);
    Semaphore answered = new Semaphore(0);
    long start = System.nanoTime();
    for (int i = 0; i < LARGE_SETS; i++) {
      send(set.build(), answered);
    }
    answered.acquire(LARGE_SETS);
    System.out.printf(
        "%d Sets of %d MiB; all answered after %.1f s: %s%n",
        LARGE_SETS,
        set.build().getSerializedSize() >> 20,
        (System.nanoTime() - start) / 1e9,
        answers);

    assertThat(answers.count("RESOURCE_EXHAUSTED")).isBetween(1, LARGE_SETS - 1);
    assertThat(answers.elementSet()).isSubsetOf("OK", "DEADLINE_EXCEEDED", "RESOURCE_EXHAUSTED");
    eventually(
        () ->
            assertThat(fleet.device(0).value("/interfaces/interface[name=eth61999]/description"))
                .contains(text));
    api.set(fleet.device(1).name(), "/system/motd=still here");
  }

  @Test
  void setsOfTheLargestSizeOneAfterTheOtherDoNotAddUp() {
    for (char letter = 'a'; letter < 'a' + LARGE_SETS + 4; letter++) {
      String text = String.valueOf(letter).repeat(1000);
      api.with("lockstep-wait", "committed").gnmi().set(ports(62_000, text).build());
      eventually(() -> assertThat(status().getUnfinished()).isZero());
      assertThat(fleet.device(0).value("/interfaces/interface[name=eth61999]/description"))
          .contains(text);
    }
  }

  @Test
  void setsOfTinyValuesAreWeighedByTheirNodes() throws InterruptedException {
    assertThat(Api.refusal(() -> api.gnmi().set(ports(600_000, "x").build())).getDescription())
        .contains("limit of 524288 nodes in one request on a heap of this size");
    String many = ports(20_000, "x").getUpdate(0).getVal().getJsonIetfVal().toStringUtf8();
    assertThat(Api.refusal(() -> api.change("*", "/interfaces=" + many)).getDescription())
        .contains("limit of 2097152 nodes on all its targets");

    for (String text : List.of("a", "b", "c")) {
      SetRequest largest = ports(174_000, text).build();
      Semaphore answered = new Semaphore(0);
      for (int i = 0; i < LARGE_SETS; i++) {
        send(largest, answered);
      }
      answered.acquire(LARGE_SETS);
      eventually(() -> assertThat(status().getUnfinished()).isZero());
      assertThat(fleet.device(0).value("/interfaces/interface[name=eth173999]/description"))
          .contains(text);
    }
    assertThat(answers.elementSet()).isSubsetOf("OK", "DEADLINE_EXCEEDED", "RESOURCE_EXHAUSTED");
  }

  @Test
  void setsOverTheLargestSizeAreRefusedByName() {
    SetRequest set = ports(Limits.SET_BYTES / 500, "x".repeat(1000)).build();

    long start = System.nanoTime();
    Status refusal = Api.refusal(() -> api.gnmi().set(set));

    System.out.printf(
        "A Set of %d MiB was refused after %.1f s%n",
        set.getSerializedSize() >> 20, (System.nanoTime() - start) / 1e9);
    assertThat(refusal.getCode()).isEqualTo(Status.Code.RESOURCE_EXHAUSTED);
    assertThat(refusal.getDescription()).contains("limit of 64 MiB");
    api.set(fleet.device(1).name(), "/system/motd=still here");
  }

  private SetRequest.Builder ports(int count, String description) {
    String ports =
        IntStream.range(0, count)
            .mapToObj(i -> "{\"name\":\"eth" + i + "\",\"description\":\"" + description + "\"}")
            .collect(Collectors.joining(",", "{\"interface\":[", "]}"));
    SetRequest.Builder set = Api.setOf(fleet.device(0).name(), "/interfaces={}");
    set.getUpdateBuilder(0).getValBuilder().setJsonIetfVal(ByteString.copyFromUtf8(ports));
    return set;
  }

  /** Sets a second, with as many in flight as keep the node busy. */
  private long sustain() throws InterruptedException {
    answers.clear();
    Semaphore room = new Semaphore(IN_FLIGHT);
    long start = System.nanoTime();
    for (int i = 0; System.nanoTime() - start < SPELL.toNanos(); i++) {
      room.acquire();
      send(oneLeaf(i), room);
    }
    room.acquire(IN_FLIGHT);
    return answers.count("OK") * 1_000_000_000L / (System.nanoTime() - start);
  }

  private SetRequest oneLeaf(int number) {
    return Api.setOf(fleet.device(number % DEVICES).name(), "/system/motd=m" + number).build();
  }

  private void send(SetRequest set, Semaphore answered) {
    Futures.addCallback(
        gNMIGrpc.newFutureStub(api.channel()).set(set),
        new FutureCallback<>() {
          @Override
          public void onSuccess(SetResponse answer) {
            answers.add("OK");
            answered.release();
          }

          @Override
          public void onFailure(Throwable failure) {
            Status status = Status.fromThrowable(failure);
            boolean foreseen =
                status.getCode() == Status.Code.RESOURCE_EXHAUSTED
                    || status.getCode() == Status.Code.DEADLINE_EXCEEDED;
            answers.add(foreseen ? status.getCode().name() : status.toString());
            answered.release();
          }
        },
        Runnable::run);
  }

  private ClusterStatus status() {
    return api.cluster().getStatus(GetStatusRequest.getDefaultInstance());
  }
}
