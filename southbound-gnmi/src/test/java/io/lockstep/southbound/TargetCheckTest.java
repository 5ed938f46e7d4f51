package io.lockstep.southbound;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import io.grpc.ManagedChannel;
import io.grpc.Server;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.netty.NettyChannelBuilder;
import io.grpc.netty.NettyServerBuilder;
import io.grpc.stub.StreamObserver;
import io.lockstep.api.gnmi.GetRequest;
import io.lockstep.api.gnmi.GetResponse;
import io.lockstep.api.gnmi.SetRequest;
import io.lockstep.api.gnmi.SetResponse;
import io.lockstep.api.gnmi.TypedValue;
import io.lockstep.api.gnmi.gNMIGrpc;
import io.lockstep.api.v1.CheckTargetResponse;
import io.lockstep.api.v1.CheckTargetResponse.Verdict;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.simulator.Fleet;
import io.lockstep.southbound.probe.DialectProbe;
import io.lockstep.southbound.probe.TargetCheck;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Checks of a simulated device behind a proxy that makes it behave oddly. */
class TargetCheckTest extends SessionFixture {
  private static final String PORT = "/ports/port[name=e1]";
  private static final String LEAF = PORT + "/description";

  private ManagedChannel channel;
  private gNMIGrpc.gNMIBlockingStub real;
  private Server proxy;
  private volatile Gets gets = request -> real.get(request);
  private volatile UnaryOperator<SetRequest> sets = request -> request;
  private final AtomicInteger revision = new AtomicInteger();

  private interface Gets {
    GetResponse answer(GetRequest request);
  }

  @BeforeEach
  void startProxy() throws IOException {
    start(Fleet.of(1));
    device.change(LEAF, "uplink");
    device.change(PORT + "/mtu", "9000");
    channel = NettyChannelBuilder.forTarget(device.address()).usePlaintext().build();
    real = gNMIGrpc.newBlockingStub(channel);
    proxy =
        NettyServerBuilder.forAddress(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))
            .addService(
                new gNMIGrpc.gNMIImplBase() {
                  @Override
                  public void get(GetRequest request, StreamObserver<GetResponse> call) {
                    reply(call, () -> gets.answer(request));
                  }

                  @Override
                  public void set(SetRequest request, StreamObserver<SetResponse> call) {
                    reply(call, () -> real.set(sets.apply(request)));
                  }
                })
            .build()
            .start();
  }

  @AfterEach
  void stopProxy() {
    proxy.shutdownNow();
    channel.shutdownNow();
  }

  @Test
  void aWriteThatReadsDoNotShowYetIsUndone() {
    GetResponse cached = real.get(GetRequest.newBuilder().addPath(root()).build());
    gets = request -> cached;
    assertLeavesTheDeviceAsItWas(Verdict.FAIL);
  }

  @Test
  void aReadThatIsBusyAfterTheWriteIsTriedAgain() {
    failReadsOfTheTestValue(1);
    assertLeavesTheDeviceAsItWas(Verdict.PASS);
  }

  @Test
  void aWriteIsUndoneEvenIfItCannotBeReadBack() {
    failReadsOfTheTestValue(Integer.MAX_VALUE);
    assertLeavesTheDeviceAsItWas(Verdict.FAIL);
  }

  @Test
  void aDroppedSiblingIsRestoredThoughADefaultTookItsPlace() {
    device.addOwnDefault(PORT + "/mtu", "1500");
    sets = TargetCheckTest::updatesAsReplaces;
    assertLeavesTheDeviceAsItWas(Verdict.FAIL);
  }

  @Test
  void aDroppedSiblingThatTheModelLacksIsRestored() {
    device.addUnmodeled(PORT + "/fec", "\"rs\"");
    sets = TargetCheckTest::updatesAsReplaces;
    assertLeavesTheDeviceAsItWas(Verdict.FAIL);
  }

  @Test
  void noSubtreeIsWrittenBesideAMaskedValue() {
    device.mask(PORT + "/mtu");
    sets = TargetCheckTest::updatesAsReplaces;
    assertLeavesTheDeviceAsItWas(Verdict.WARNING);
  }

  @Test
  void aTransactionBetweenTwoShapesKeepsItsValue() {
    gets =
        request -> {
          GetResponse answer = real.get(request);
          if (device.nonEmptySetCount() == 2 && revision.compareAndSet(0, 1)) {
            device.change(LEAF, "committed");
          }
          return answer;
        };
    check(LEAF);
    assertThat(device.value(LEAF)).contains("committed");
  }

  @Test
  void aLeafThatIsNamedLikeASecretIsNotWritten() {
    assertThatThrownBy(() -> check("/system/secret")).hasMessageContaining("a secret cannot");
  }

  @Test
  void aDeniedReadIsNoProofOfALogin() {
    device.failReads(Status.Code.PERMISSION_DENIED);
    assertThat(check("").getFindings(1).getVerdict()).isEqualTo(Verdict.FAIL);
  }

  @Test
  void aReadWithoutAnAnswerIsNoProofOfALogin() {
    device.failReads(Status.Code.DEADLINE_EXCEEDED);
    CheckTargetResponse report = check("");
    assertThat(report.getFindings(1).getVerdict()).isEqualTo(Verdict.SKIPPED);
    assertThat(report.getFindings(2).getSummary()).contains("get-timeout");
  }

  @Test
  void anUnknownNameThatMayBeAKeyIsLeftOutOfTheItems() {
    gets = request -> answer(json("{\"lab:ports\":{\"private\":{}},\"system\":{\"tag\":\"a\"}}"));
    assertThat(check("").getFindings(2).getItemsList())
        .containsExactly("/ports/*: does not fit the model");
  }

  @Test
  void aBlankRootDoesNotProveThatExpectedValuesAreGone() {
    open(throughProxy().toBuilder());
    intent = intent.apply(write("update " + LEAF + " = 'uplink'").operations());
    for (TypedValue blank : List.of(TypedValue.getDefaultInstance(), json(""), json("null"))) {
      gets = request -> answer(blank);
      assertThat(read(LEAF).hasUnread()).as("%s", blank).isTrue();
    }
  }

  @Test
  void aDeviceThatWasEmptyWhenProbedCanBeReadThoughItsRootNeverCan() {
    device.delete("/ports");
    gets =
        request -> {
          if (request.getPath(0).getElemCount() == 0) {
            throw Status.NOT_FOUND.asRuntimeException();
          }
          return real.get(request);
        };
    TargetSpec spec = throughProxy();
    var found = connector.probe(spec, probing -> DialectProbe.run(probing, spec, schema)).join();
    open(spec.toBuilder().putAllDialectSettings(found.settings()));
    change("update " + LEAF + " = 'new'");
    assertSame(read());
  }

  private void failReadsOfTheTestValue(int times) {
    AtomicInteger left = new AtomicInteger(times);
    gets =
        request -> {
          if (device.value(LEAF).orElse("").equals("lockstep") && left.getAndDecrement() > 0) {
            throw Status.UNAVAILABLE.asRuntimeException();
          }
          return real.get(request);
        };
  }

  private void assertLeavesTheDeviceAsItWas(Verdict write) {
    GetRequest whole =
        GetRequest.newBuilder().setType(GetRequest.DataType.CONFIG).addPath(root()).build();
    String before = device.json();
    var shown = real.get(whole).getNotification(0).getUpdateList();
    CheckTargetResponse report = check(LEAF);
    assertThat(report.getFindings(5).getVerdict()).as("%s", report).isEqualTo(write);
    assertThat(device.json()).isEqualTo(before);
    assertThat(real.get(whole).getNotification(0).getUpdateList()).isEqualTo(shown);
  }

  private CheckTargetResponse check(String leaf) {
    TargetSpec spec = throughProxy();
    TargetCheck.Write write = leaf.isEmpty() ? null : new TargetCheck.Write(path(leaf), null);
    Supplier<TargetCheck.Mastership> mastership =
        () -> new TargetCheck.Mastership(1, 1, revision.get(), true);
    return connector
        .probe(spec, probing -> new TargetCheck(probing, spec, schema, mastership).run(write))
        .join();
  }

  private TargetSpec throughProxy() {
    return target("").setAddress("127.0.0.1:" + proxy.getPort()).build();
  }

  private static SetRequest updatesAsReplaces(SetRequest request) {
    return request.toBuilder().clearUpdate().addAllReplace(request.getUpdateList()).build();
  }

  private static io.lockstep.api.gnmi.Path root() {
    return io.lockstep.api.gnmi.Path.getDefaultInstance();
  }

  private static TypedValue json(String text) {
    return TypedValue.newBuilder().setJsonIetfVal(ByteString.copyFromUtf8(text)).build();
  }

  private static GetResponse answer(TypedValue value) {
    GetResponse.Builder answer = GetResponse.newBuilder();
    answer.addNotificationBuilder().addUpdateBuilder().setVal(value);
    return answer.build();
  }

  private static <T> void reply(StreamObserver<T> call, Supplier<T> answer) {
    try {
      call.onNext(answer.get());
      call.onCompleted();
    } catch (StatusRuntimeException refusal) {
      call.onError(refusal);
    }
  }
}
