package io.lockstep.controller.gate;

import static io.lockstep.controller.LocalCluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.util.concurrent.Futures;
import com.google.common.util.concurrent.ListenableFuture;
import com.google.protobuf.UnknownFieldSet;
import com.google.protobuf.UnsafeByteOperations;
import io.grpc.Context;
import io.grpc.Status;
import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthGrpc;
import io.lockstep.api.gnmi.GetRequest;
import io.lockstep.api.gnmi.Path;
import io.lockstep.api.gnmi.PathElem;
import io.lockstep.api.gnmi.ScalarArray;
import io.lockstep.api.gnmi.SetRequest;
import io.lockstep.api.gnmi.SetResponse;
import io.lockstep.api.gnmi.TypedValue;
import io.lockstep.api.gnmi.Update;
import io.lockstep.api.gnmi.gNMIGrpc;
import io.lockstep.api.v1.AddModelRequest;
import io.lockstep.api.v1.ChangeRequest;
import io.lockstep.api.v1.ListModelsRequest;
import io.lockstep.api.v1.ListTransactionsRequest;
import io.lockstep.api.v1.ReadEventsRequest;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.api.v1.Transaction;
import io.lockstep.api.v1.TransactionServiceGrpc;
import io.lockstep.api.v1.TransactionStatus;
import io.lockstep.controller.Api;
import io.lockstep.controller.OneNode;
import io.lockstep.controller.core.retention.StateLimits;
import io.lockstep.controller.node.NodeOptions;
import io.lockstep.model.Limits;
import io.lockstep.simulator.Fleet;
import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;

/** Past each limit of a node, the answer names it, and the node and the connection go on. */
class LimitsTest extends OneNode {
  private static final int CALLS = 4;
  private static final int STREAMS = 2;
  private static final String HOSTNAME = "/system/hostname";

  @Override
  protected void configure(NodeOptions options) {
    options.capacity(new Capacity(CALLS, STREAMS, Limits.SET_BYTES, 5 << 20));
  }

  @Test
  void aSetOverTheLimitIsStoppedAsItArrives() {
    Box box = add();
    SetRequest huge = padded(box, Limits.SET_BYTES + (8 << 20));

    assertExhausted(() -> api.gnmi().set(huge), "over the limit of 64 MiB");
    assertExhausted(() -> api.gnmi().withCompression("gzip").set(huge), "over the limit of 64 MiB");
    api.gnmi().set(padded(box, Limits.SET_BYTES - 1000));
    assertThat(box.device().value(HOSTNAME)).contains("a");
  }

  @Test
  void aSetOfCountlessEmptyUpdatesIsNeverParsed() {
    SetRequest swarm =
        SetRequest.newBuilder()
            .addAllUpdate(
                Collections.nCopies(Capacity.REQUEST_FIELDS + 1, Update.getDefaultInstance()))
            .build();

    assertExhausted(() -> api.gnmi().set(swarm), "limit of 6000000 fields");
  }

  @Test
  void norIsOneThatNestsTooDeeply() {
    TypedValue.Builder value = TypedValue.newBuilder();
    for (int i = 0; i < 16; i++) {
      value = TypedValue.newBuilder().setLeaflistVal(ScalarArray.newBuilder().addElement(value));
    }
    SetRequest deep = SetRequest.newBuilder().addUpdate(Update.newBuilder().setVal(value)).build();

    Status refusal = Api.refusal(() -> api.gnmi().set(deep));

    assertThat(refusal.getCode()).isEqualTo(Status.Code.INVALID_ARGUMENT);
    assertThat(refusal.getDescription()).contains("limit of 32 levels");
  }

  @Test
  void largeWritesShareOneBudgetAndSmallOnesPassIt() throws Exception {
    Box slow = add();
    Box other = add();
    slow.device().down();
    ListenableFuture<SetResponse> first =
        gNMIGrpc.newFutureStub(api.channel()).set(padded(slow, 40 << 20));
    eventually(() -> assertThat(api.target(slow.name()).getPending()).isEqualTo(1));

    assertExhausted(() -> api.gnmi().set(padded(other, 40 << 20)), "64 MiB of large writes");
    api.set(other.name(), HOSTNAME + "=small");
    slow.device().up();
    Futures.successfulAsList(List.of(first)).get();
    api.gnmi().set(padded(other, 40 << 20));
  }

  @Test
  void aWriteOfManySmallValuesWeighsMoreThanItsBytes() throws Exception {
    Box slow = add();
    slow.device().down();
    ListenableFuture<SetResponse> first =
        gNMIGrpc.newFutureStub(api.channel()).set(padded(slow, 1 << 20));
    eventually(() -> assertThat(api.target(slow.name()).getPending()).isEqualTo(1));

    String values = "[" + "1,".repeat(600_000) + "1]";
    assertExhausted(() -> api.set(slow.name(), "/system/dns=" + values), "64 MiB of large writes");

    slow.device().up();
    Futures.successfulAsList(List.of(first)).get();
  }

  @Test
  void writesPastTheLimitAreShedWhileReadsAndAcceptedWritesGoOn() throws Exception {
    Box box = add();
    Api keyed = api.with("idempotency-key", "before the flood");
    long committed = keyed.set(box.name(), HOSTNAME + "=first");
    box.device().down();
    var calls = TransactionServiceGrpc.newFutureStub(api.channel());
    var accepted =
        IntStream.range(0, CALLS)
            .mapToObj(i -> calls.change(Api.changeOf(box.name(), HOSTNAME + "=h" + i).build()))
            .toList();
    eventually(() -> assertThat(api.target(box.name()).getPending()).isEqualTo(CALLS));
    long last = lastTransaction();

    for (int i = 0; i < 10 * CALLS; i++) {
      assertExhausted(
          () -> api.set(box.name(), HOSTNAME + "=shed"), "4 writes in flight (--max-calls)");
    }
    assertThat(keyed.set(box.name(), HOSTNAME + "=first"))
        .as("a retry's answer")
        .isEqualTo(committed);
    assertExhausted(
        () -> api.with("idempotency-key", "new").set(box.name(), HOSTNAME + "=shed"),
        "4 writes in flight");
    assertThat(lastTransaction()).isEqualTo(last);
    box.device().up();
    for (Transaction transaction : Futures.allAsList(accepted).get()) {
      eventually(
          () ->
              assertThat(api.transaction(transaction.getIndex()).getStatus())
                  .isEqualTo(TransactionStatus.APPLIED));
    }
    api.set(box.name(), HOSTNAME + "=again");
  }

  @Test
  void streamsPastTheLimitAreRefusedUntilOneEnds() {
    add();
    ReadEventsRequest follow = ReadEventsRequest.newBuilder().setFollow(true).build();
    try (Context.CancellableContext streams = Context.current().withCancellation()) {
      for (int i = 0; i < STREAMS; i++) {
        streams.run(
            () -> assertThat(api.events().readEvents(follow).next().getSequence()).isPositive());
      }

      assertExhausted(
          () -> api.events().readEvents(follow).next(), "2 open streams (--max-streams)");
    }
    eventually(
        () ->
            api.events()
                .readEvents(ReadEventsRequest.getDefaultInstance())
                .forEachRemaining(event -> {}));
  }

  @Test
  void healthChecksNeedNoCredentialsAndSoHaveALimitOfTheirOwn() {
    var health = HealthGrpc.newBlockingStub(api.channel());
    HealthCheckRequest all = HealthCheckRequest.getDefaultInstance();
    try (Context.CancellableContext watches = Context.current().withCancellation()) {
      for (int i = 0; i < Capacity.OPEN_CALLS; i++) {
        watches.run(() -> assertThat(health.watch(all).next()).isNotNull());
      }

      assertExhausted(() -> health.check(all), "256 health checks");
      assertThat(api.allTargets()).isEmpty();
    }
    eventually(() -> health.check(all));
  }

  @Test
  void readsHaveTheirOwnLimitsOnRequestsAndAnswers() throws IOException {
    try (Fleet fleet = Fleet.start(1)) {
      api.add(fleet);
      String name = fleet.device(0).name();
      api.set(name, "/system/motd=" + "x".repeat(3_000_000));
      GetRequest.Builder get = Api.getOf(name, "/system/motd");

      for (int i = 0; i < 3; i++) {
        eventually(() -> api.gnmi().get(get.build()));
      }
      assertExhausted(
          () -> api.gnmi().get(get.addPath(get.getPath(0)).build()),
          "5 MiB of large reads and their answers");
      assertExhausted(
          () -> api.target("x".repeat(Capacity.READ_REQUEST_BYTES)), "4 MiB for a read");
    }
  }

  @Test
  void thereIsALimitOnModels() {
    AddModelRequest.Builder model = AddModelRequest.newBuilder();
    model
        .getSourceBuilder()
        .addFilesBuilder()
        .setName("m.yang")
        .setText("module m { namespace m; prefix m; leaf a { type string; } }");
    for (int i = api.models().listModels(ListModelsRequest.getDefaultInstance()).getModelsCount();
        i < StateLimits.MODELS;
        i++) {
      api.models().addModel(model.setName("m" + i).build());
    }

    assertExhausted(
        () -> api.models().addModel(model.setName("more").build()), "limit of 64 models");
  }

  @Test
  void smallerThingsHaveTheirLimitsToo() {
    Box box = add();
    TargetSpec.Builder labelled = Api.spec(box.device());
    IntStream.rangeClosed(0, 64).forEach(i -> labelled.putLabels("k" + i, "v"));
    GetRequest.Builder paths =
        Api.getOf(box.name(), "/")
            .addAllPath(Collections.nCopies(10_000, Path.getDefaultInstance()));
    Path.Builder lengthy =
        Path.newBuilder()
            .addElem(PathElem.newBuilder().setName("x".repeat(Limits.PATH_LENGTH + 1)));

    assertInvalid(() -> api.add(labelled), "64 labels");
    assertInvalid(
        () ->
            api.add(
                Api.spec(box.device()).putLabels("k", "v").setAddress("x".repeat(17_000) + ":1")),
        "16 KiB");
    ChangeRequest.Builder patient = Api.changeOf(box.name(), HOSTNAME + "=a");
    patient
        .getOptionsBuilder()
        .getConfirmWithinBuilder()
        .setSeconds(Duration.ofDays(7).toSeconds() + 1);
    assertInvalid(() -> api.transactions().change(patient.build()), "at most 7 days");
    assertInvalid(() -> api.add(Api.spec(box.device()).setName("x".repeat(254))), "253 characters");
    assertInvalid(() -> api.gnmi().get(paths.build()), "limit of 10000");
    assertInvalid(
        () -> api.set(box.name(), "delete " + "/a".repeat(Limits.PATH_ELEMENTS + 1)),
        "60 elements");
    assertInvalid(
        () -> api.gnmi().set(Api.setOf(box.name()).addDelete(lengthy).build()), "8192 characters");
    assertInvalid(
        () -> api.with("lockstep-comment", "x".repeat(1025)).set(box.name(), HOSTNAME + "=a"),
        "1024 characters");
    assertInvalid(
        () -> api.with("idempotency-key", "x".repeat(1025)).set(box.name(), HOSTNAME + "=a"),
        "1024 characters");
    assertInvalid(
        () ->
            api.transactions()
                .listTransactions(ListTransactionsRequest.newBuilder().setLimit(10_001).build()),
        "10000 items");
  }

  /** A small change in a request of about this size, so that only the limit is at work. */
  private static SetRequest padded(Box box, int bytes) {
    var padding =
        UnknownFieldSet.Field.newBuilder()
            .addLengthDelimited(UnsafeByteOperations.unsafeWrap(new byte[bytes]));
    return Api.setOf(box.name(), HOSTNAME + "=a")
        .setUnknownFields(UnknownFieldSet.newBuilder().addField(999, padding.build()).build())
        .build();
  }

  private static void assertExhausted(ThrowingCallable call, String words) {
    assertThatThrownBy(call)
        .hasMessageStartingWith("RESOURCE_EXHAUSTED")
        .hasMessageContaining(words);
  }

  private static void assertInvalid(ThrowingCallable call, String words) {
    assertThatThrownBy(call).hasMessageStartingWith("INVALID_ARGUMENT").hasMessageContaining(words);
  }
}
