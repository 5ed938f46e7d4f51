package io.lockstep.southbound;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.grpc.Server;
import io.grpc.Status;
import io.grpc.netty.NettyServerBuilder;
import io.grpc.stub.StreamObserver;
import io.lockstep.api.gnmi.CapabilityRequest;
import io.lockstep.api.gnmi.CapabilityResponse;
import io.lockstep.api.gnmi.GetRequest;
import io.lockstep.api.gnmi.GetResponse;
import io.lockstep.api.gnmi.Notification;
import io.lockstep.api.gnmi.SetRequest;
import io.lockstep.api.gnmi.SetResponse;
import io.lockstep.api.gnmi.ext.Commit;
import io.lockstep.api.gnmi.ext.CommitConfirm;
import io.lockstep.api.gnmi.gNMIGrpc;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.model.change.Reading;
import io.lockstep.model.drift.Drift;
import io.lockstep.model.gnmi.NotificationReader;
import io.lockstep.model.gnmi.Wire;
import io.lockstep.model.tree.Node;
import io.lockstep.southbound.Outcome.Kind;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Answers that no simulated device gives, from a server that says what it is told to. */
class OddDeviceTest extends SessionFixture {
  private volatile Consumer<StreamObserver<GetResponse>> onGet;
  private volatile Consumer<StreamObserver<SetResponse>> onSet;
  private volatile boolean silent;
  private Server server;

  @BeforeEach
  void serve() throws IOException {
    var service =
        new gNMIGrpc.gNMIImplBase() {
          @Override
          public void get(GetRequest request, StreamObserver<GetResponse> call) {
            onGet.accept(call);
          }

          @Override
          public void capabilities(
              CapabilityRequest request, StreamObserver<CapabilityResponse> call) {
            if (!silent) {
              super.capabilities(request, call);
            }
          }

          @Override
          public void set(SetRequest request, StreamObserver<SetResponse> call) {
            onSet.accept(call);
          }
        };
    InetSocketAddress loopback = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
    server = NettyServerBuilder.forAddress(loopback).addService(service).build().start();
    TargetSpec.Builder target = TargetSpec.newBuilder().setAddress("localhost:" + server.getPort());
    target.putDialectSettings("connect-timeout", "2m").getSecurityBuilder().setInsecure(true);
    open(target);
  }

  @AfterEach
  void stopServer() {
    server.shutdownNow();
  }

  private static <T> Consumer<StreamObserver<T>> answering(T answer) {
    return call -> {
      call.onNext(answer);
      call.onCompleted();
    };
  }

  private Reading reading(Notification.Builder... notifications) {
    GetResponse.Builder answer = GetResponse.newBuilder();
    List.of(notifications).forEach(answer::addNotification);
    onGet = answering(answer.build());
    return session.read(schema).join();
  }

  private static Notification.Builder says(String path, String json) {
    return Notification.newBuilder().addUpdate(Wire.update(path, json));
  }

  private Status failureOfRead() {
    return Status.fromThrowable(session.read(schema).handle((value, failure) -> failure).join());
  }

  @Test
  void theWaysInWhichDevicesReadBackAreNoDrift() {
    intent =
        intent.apply(
            write(
                    "update /ports/port[name=e] = {'mtu':9000,'trunk':[10,20]}",
                    "update /routing/route[prefix=p][protocol=lab:ospf]/area = 1")
                .operations());
    Notification.Builder scalar = Notification.newBuilder().setPrefix(Wire.path("/routing"));
    scalar
        .addUpdateBuilder()
        .setPath(Wire.path("/route[protocol=ospf][prefix=p]/area"))
        .getValBuilder()
        .setStringVal("1");

    Reading reading =
        reading(
            says("/ports", "{'port':[{'name':'e','mtu':'9000','colour':'red'}]}"),
            says("/ports/port[name=e]", "{'lab:port':[{'name':'e','trunk':['20','10']}]}"),
            says("/system/uptime", "5"),
            says("/vendor/thing", "1"),
            scalar);

    assertThat(Drift.compare(schema, intent, reading.root())).isEmpty();
    assertThat(reading.skipped()).hasSize(2);
    assertThat(String.join("\n", reading.skipped())).contains("colour", "vendor");
  }

  @Test
  void notFoundIsAnEmptyConfigurationButAnotherErrorIsNot() {
    onGet = call -> call.onError(Status.NOT_FOUND.asException());
    assertThat(read()).isEqualTo(Node.Branch.EMPTY);

    onGet = call -> call.onError(Status.INTERNAL.asException());
    assertThat(failureOfRead().getCode()).isEqualTo(Status.Code.INTERNAL);
  }

  @Test
  void anAnswerThatIsNotJsonIsNoEmptyConfiguration() {
    for (String json : List.of("{'lab:system':{'hostname':", "[".repeat(100_000))) {
      onGet = answering(GetResponse.newBuilder().addNotification(says("/", json)).build());
      assertThat(failureOfRead().getDescription()).contains("cannot be read");
    }
  }

  @Test
  void aFloodOfUnknownLeavesIsCounted() {
    Notification.Builder flood = Notification.newBuilder();
    IntStream.range(0, 3_000).forEach(i -> flood.addUpdate(Wire.update("/x" + i, "1")));

    assertThat(reading(flood).skipped())
        .hasSize(NotificationReader.MAX_SKIPPED + 1)
        .endsWith("and " + (3_000 - NotificationReader.MAX_SKIPPED) + " more");
  }

  @Test
  void aSmallAnswerCannotAskForAHugeHeap() {
    Notification empty = Notification.getDefaultInstance();
    onGet =
        answering(
            GetResponse.newBuilder()
                .addAllNotification(Collections.nCopies(Answers.MAX_FIELDS + 1, empty))
                .build());

    assertThat(failureOfRead().getCode()).isEqualTo(Status.Code.RESOURCE_EXHAUSTED);
  }

  @Test
  void anErrorInsideAnAnswerIsARefusal() {
    SetResponse.Builder answer = SetResponse.newBuilder();
    answer.addResponseBuilder().getMessageBuilder().setCode(3).setMessage("bad mtu");
    onSet = answering(answer.build());

    assertThat(send(write("update /ports/port[name=e]/mtu = 100")))
        .isEqualTo(new Outcome(Kind.REFUSED, "INVALID_ARGUMENT: bad mtu"));
  }

  @Test
  void aWriteThatComesToNothingCannotBeRefused() {
    onSet = call -> call.onError(Status.INVALID_ARGUMENT.withDescription("empty").asException());

    assertThat(send(write())).isEqualTo(Outcome.ACCEPTED);
    assertThat(send(write("update /ports/port = []"))).isEqualTo(Outcome.ACCEPTED);
    Commit confirm =
        Commit.newBuilder().setId("c").setConfirm(CommitConfirm.getDefaultInstance()).build();
    TargetSpec.Builder target = TargetSpec.newBuilder().setAddress("127.0.0.1:" + server.getPort());
    target.putDialectSettings("connect-timeout", "2m").putDialectSettings("confirmed-commit", "on");
    target.getSecurityBuilder().setInsecure(true);
    open(target);
    assertThat(send(new Write(1, 1, List.of(), confirm)).kind()).isEqualTo(Kind.REFUSED);
  }

  @Test
  void aLockIsNoRefusalAndAnOversizedMessageIs() {
    onSet =
        call -> call.onError(Status.ABORTED.withDescription("database is locked").asException());
    assertThat(send(write()).kind()).isEqualTo(Kind.BUSY);

    onSet = call -> {};
    Write huge = write("update /ports/port[name=e]/description = '" + "x".repeat(5 << 20) + "'");
    assertThat(send(huge).kind()).isEqualTo(Kind.REFUSED);
  }

  @Test
  void aDeviceWithoutCapabilitiesStillAnswersAProbe() {
    assertThat(session.probe().join()).isEqualTo(Outcome.ACCEPTED);
  }

  @Test
  void aDeviceThatAnswersNothingAtAllLosesItsConnection() {
    silent = true;
    onSet = call -> {};
    TargetSpec.Builder target = TargetSpec.newBuilder().setAddress("127.0.0.1:" + server.getPort());
    target.putDialectSettings("connect-timeout", "300ms").putDialectSettings("set-timeout", "50ms");
    target.getSecurityBuilder().setInsecure(true);
    // On a loaded machine, so short a timeout may pass before the connection stands.
    do {
      open(target);
    } while (send(write()).kind() == Kind.UNREACHABLE);

    await().forever().until(() -> losses.get() == 1);
    assertThat(send(write()))
        .isEqualTo(new Outcome(Kind.DISCONNECTED, "the device has stopped answering"));
  }
}
