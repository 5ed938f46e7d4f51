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
import io.lockstep.api.gnmi.SubscribeRequest;
import io.lockstep.api.gnmi.SubscribeResponse;
import io.lockstep.api.gnmi.ext.Commit;
import io.lockstep.api.gnmi.ext.CommitConfirm;
import io.lockstep.api.gnmi.gNMIGrpc;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.model.Lab;
import io.lockstep.model.change.Reading;
import io.lockstep.model.drift.Drift;
import io.lockstep.model.gnmi.GnmiText;
import io.lockstep.model.input.PathResolver;
import io.lockstep.model.input.TextPaths;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Trees;
import io.lockstep.model.yang.DemoModel;
import io.lockstep.southbound.WriteOutcome.Kind;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Answers that no simulated device gives, from a server that says what it is told to. */
class OddDeviceTest extends SessionFixture {
  private volatile Consumer<StreamObserver<GetResponse>> onGet;
  private volatile Consumer<StreamObserver<SetResponse>> onSet;
  private volatile GetRequest lastGet;
  private volatile boolean silent;
  private Server server;

  @BeforeEach
  void serve() throws IOException {
    var service =
        new gNMIGrpc.gNMIImplBase() {
          @Override
          public void get(GetRequest request, StreamObserver<GetResponse> call) {
            synchronized (this) {
              lastGet = request;
              onGet.accept(call);
            }
          }

          @Override
          public StreamObserver<SubscribeRequest> subscribe(
              StreamObserver<SubscribeResponse> call) {
            call.onNext(
                SubscribeResponse.newBuilder().setUpdate(says("/system/hostname", "'h'")).build());
            call.onCompleted();
            return new StreamObserver<>() {
              @Override
              public void onNext(SubscribeRequest request) {}

              @Override
              public void onError(Throwable cause) {}

              @Override
              public void onCompleted() {}
            };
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
    return Notification.newBuilder().addUpdate(GnmiText.update(path, json));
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
    Notification.Builder scalar = Notification.newBuilder().setPrefix(GnmiText.path("/routing"));
    scalar
        .addUpdateBuilder()
        .setPath(GnmiText.path("/route[protocol=ospf][prefix=p]/area"))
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
  void notFoundOrSilenceAtTheRootProvesNothingAndAnotherErrorFailsTheRead() {
    onGet = call -> call.onError(Status.NOT_FOUND.asException());
    assertThat(gaps(session.read(schema).join())).containsExactly("NOT_FOUND /");
    assertThat(gaps(reading())).containsExactly("NOT_FOUND /");
    assertThat(gaps(reading(says("/", "{}")))).isEmpty();

    onGet = call -> call.onError(Status.INTERNAL.asException());
    assertThat(failureOfRead().getCode()).isEqualTo(Status.Code.INTERNAL);
  }

  @Test
  void whatDoesNotFitIsAGapWithTheDevicesOwnJson() {
    Reading reading =
        reading(
            says(
                "/",
                "{'lab:system':{'hostname':'h','uptime':1,'small':6,'dns':['a',['x']],"
                    + "'power':{'a':1},'tag':'****','v:login':{'password':'<hidden>'},"
                    + "'timers':7,'v:fans':[1.50, {'a':null}]},"
                    + "'lab:ports':{'port':[{'colour':'red','trunk':[1,'x\\'y'],'name':'e'}]},"
                    + "'lab:vlans':{'vlan':[{'id':1},{'colour':'blue'}]}}"));

    assertThat(gaps(reading))
        .containsExactlyInAnyOrder(
            "MISFIT /system/small 6",
            "MISFIT /system/dns",
            "MISFIT /system/power",
            "MISFIT /system/tag",
            "MISFIT /system/v:login",
            "MISFIT /system/timers",
            "MISFIT /system/v:fans [1.50,{'a':null}]",
            "MISFIT /ports/port[name=e]/colour 'red'",
            "MISFIT /ports/port[name=e]/trunk [1,'x\\'y']",
            "MISFIT /vlans/vlan");
    assertThat(shown(reading, "/"))
        .isEqualTo(
            "{'ports':{'port':[{'name':'e'}]},'system':{'hostname':'h'},'vlans':{'vlan':[{'id':1}]}}");
  }

  @Test
  void leafByLeafAGapIsAtTheFirstElementThatDoesNotFit() {
    Reading reading =
        reading(
            says("/system/hostname", "'h'"),
            says("/ports/port[name=e]/colour", "'red'"),
            says("/ports/port[name=f]/mtu", "'****'"),
            says("/system/fans/fan[id=1]/speed", "1"),
            says("/system/fans/fan[id=2]/speed", "2"),
            says("/vlans/vlan[id=none]/name", "'n'"));

    assertThat(gaps(reading))
        .containsExactlyInAnyOrder(
            "MISFIT /ports/port[name=e]/colour 'red'",
            "MISFIT /ports/port[name=f]/mtu",
            "MISFIT /system/fans",
            "MISFIT /vlans/vlan");
    assertThat(shown(reading, "/ports/port")).isEqualTo("[{'name':'e'},{'name':'f'}]");
  }

  @Test
  void aNativeTreeUnderTheModelsOwnNamesProvesNothing() {
    for (Notification.Builder answer :
        List.of(says("/", "{'system':{'name':{'host':'h'}}}"), says("/system/name/host", "'h'"))) {
      onGet = answering(GetResponse.newBuilder().addNotification(answer).build());
      assertThat(failureOfRead().getDescription()).contains("nothing in the device's answer fits");
    }
  }

  @Test
  void stateIsReadThroughAnAncestorIfTheDeviceTakesNoWildcard() {
    List<String> asked = new CopyOnWriteArrayList<>();
    onGet =
        call -> {
          String path = TextPaths.format(lastGet.getPath(0));
          asked.add(lastGet.getType() + " " + path);
          if (path.contains("*")) {
            call.onError(Status.UNIMPLEMENTED.withDescription("no wildcards").asException());
          } else {
            String ports = "{'interface':[{'name':'e1','oper-status':'up','mtu':68}]}";
            answering(GetResponse.newBuilder().addNotification(says("/interfaces", ports)).build())
                .accept(call);
          }
        };

    assertThat(List.of(portStatuses(), portStatuses()))
        .containsOnly("[/interfaces/interface[name=e1]/oper-status] []");
    assertThat(asked)
        .containsExactly(
            "STATE /demo:interfaces/interface[name=*]/oper-status",
            "ALL /demo:interfaces",
            "ALL /demo:interfaces");
  }

  @Test
  void aBusyDeviceIsNotAskedForMoreState() {
    AtomicInteger calls = new AtomicInteger();
    onGet =
        call -> {
          calls.incrementAndGet();
          call.onError(Status.UNAVAILABLE.withDescription("busy").asException());
        };

    assertThat(portStatuses()).isEqualTo("[] [UNREAD /interfaces/interface[name=*]/oper-status]");
    assertThat(calls).hasValue(1);
  }

  /** The leaves that a read of the demo model's state shows, and its gaps. */
  private String portStatuses() {
    Schema demo = DemoModel.schema();
    var text = GnmiText.path("/interfaces/interface/oper-status");
    var patterns = Lab.unchecked(() -> PathResolver.read(demo, PathResolver.NO_PREFIX, text));
    Reading reading = session.readState(demo, patterns).join();
    return Trees.match(reading.root(), patterns.get(0)) + " " + gaps(reading);
  }

  /** Answers a Get's first path from a table, and any other with an empty object. */
  private void answerFirstPath(Map<String, String> table) {
    onGet =
        call -> {
          String path = GnmiText.text(lastGet.getPath(0));
          var answer = says(path, table.getOrDefault(path, "{}"));
          answering(GetResponse.newBuilder().addNotification(answer).build()).accept(call);
        };
  }

  @Test
  void anEmptyObjectMakesNoEntryAndAPathThatWasPassedOverIsAskedAgain() {
    intent =
        intent.apply(
            write("update /system/hostname = 'h'", "update /vlans/vlan[id=1]/name = 'a'")
                .operations());
    answerFirstPath(
        Map.of(
            "/lab:system", "{'hostname':'h'}",
            "/lab:vlans/vlan[id=1]", "{'name':'b'}",
            "/lab:ports", "{'port':[{'name':'bare'}]}"));

    Reading reading =
        read(
            "/system/hostname",
            "/vlans/vlan[id=1]/name",
            "/ports/port[name=e]",
            "/ports/port[name=bare]");
    assertThat(gaps(reading)).isEmpty();
    assertThat(shown(reading, "/vlans/vlan[id=1]/name")).isEqualTo("'b'");
    assertThat(shown(reading, "/ports/port")).isEqualTo("[{'name':'bare'}]");
  }

  @Test
  void aDeviceThatDeniedWhatItHoldsIsNotBelievedAgain() {
    intent = intent.apply(write("update /ports/port[name=e]/mtu = 100").operations());
    String ports = "{'port':[{'name':'e','mtu':100},{'name':'by-hand'}]}";
    Map<String, String> table = Map.of("/", "{'lab:ports':" + ports + "}", "/lab:ports", ports);
    onGet =
        call -> {
          String path = GnmiText.text(lastGet.getPath(0));
          if (table.containsKey(path)) {
            var answer = GetResponse.newBuilder().addNotification(says(path, table.get(path)));
            answering(answer.build()).accept(call);
          } else {
            call.onError(Status.NOT_FOUND.asException());
          }
        };
    read("/ports");

    assertThat(shown(read("/ports/port[name=e]"), "/ports/port[name=e]/mtu")).isEqualTo("100");
    assertThat(shown(read("/ports/port[name=by-hand]"), "/ports/port[name=by-hand]"))
        .isEqualTo("{'name':'by-hand'}");
  }

  @Test
  void aSubscriptionThatEndsBeforeItsSyncProvesNothing() {
    TargetSpec.Builder target = TargetSpec.newBuilder().setAddress("127.0.0.1:" + server.getPort());
    target.putDialectSettings("connect-timeout", "2m").putDialectSettings("read-with", "subscribe");
    target.getSecurityBuilder().setInsecure(true);
    open(target);

    assertThat(failureOfRead().getDescription()).contains("without a sync_response");
    assertThat(gaps(read("/system/hostname"))).containsExactly("UNREAD /system");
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
    Notification.Builder flood = says("/system/hostname", "'h'");
    IntStream.range(0, 3_000).forEach(i -> flood.addUpdate(GnmiText.update("/x" + i, "1")));

    assertThat(reading(flood).skipped())
        .hasSize(GapMessages.MAX_LINES + 1)
        .endsWith("and " + (3_000 - GapMessages.MAX_LINES) + " more");
  }

  @Test
  void aSmallAnswerCannotAskForAHugeHeap() {
    Notification empty = Notification.getDefaultInstance();
    onGet =
        answering(
            GetResponse.newBuilder()
                .addAllNotification(Collections.nCopies(BoundedMethods.MAX_FIELDS + 1, empty))
                .build());

    assertThat(failureOfRead().getCode()).isEqualTo(Status.Code.RESOURCE_EXHAUSTED);
  }

  @Test
  void anErrorInsideAnAnswerIsARefusal() {
    SetResponse.Builder answer = SetResponse.newBuilder();
    answer.addResponseBuilder().getMessageBuilder().setCode(3).setMessage("bad mtu");
    onSet = answering(answer.build());

    assertThat(send(write("update /ports/port[name=e]/mtu = 100")))
        .isEqualTo(new WriteOutcome(Kind.REFUSED, "INVALID_ARGUMENT: bad mtu"));
  }

  @Test
  void aWriteThatComesToNothingCannotBeRefused() {
    onSet = call -> call.onError(Status.INVALID_ARGUMENT.withDescription("empty").asException());

    assertThat(send(write())).isEqualTo(WriteOutcome.ACCEPTED);
    assertThat(send(write("update /ports/port = []"))).isEqualTo(WriteOutcome.ACCEPTED);
    Commit confirm =
        Commit.newBuilder().setId("c").setConfirm(CommitConfirm.getDefaultInstance()).build();
    TargetSpec.Builder target = TargetSpec.newBuilder().setAddress("127.0.0.1:" + server.getPort());
    target.putDialectSettings("connect-timeout", "2m").putDialectSettings("confirmed-commit", "on");
    target.getSecurityBuilder().setInsecure(true);
    open(target);
    assertThat(send(new DeviceWrite(1, 1, List.of(), confirm)).kind()).isEqualTo(Kind.REFUSED);
  }

  @Test
  void aLockIsNoRefusalAndAnOversizedMessageIs() {
    onSet =
        call -> call.onError(Status.ABORTED.withDescription("database is locked").asException());
    assertThat(send(write()).kind()).isEqualTo(Kind.BUSY);

    onSet = call -> {};
    DeviceWrite huge =
        write("update /ports/port[name=e]/description = '" + "x".repeat(5 << 20) + "'");
    assertThat(send(huge).kind()).isEqualTo(Kind.REFUSED);
  }

  @Test
  void aGetTellsAReadOnlyAccountFromABadLogin() {
    onSet = call -> call.onError(Status.PERMISSION_DENIED.withDescription("no").asException());
    onGet = call -> call.onError(Status.NOT_FOUND.asException());
    DeviceWrite write = write("update /system/hostname = 'a'");
    assertThat(send(write)).isEqualTo(new WriteOutcome(Kind.REFUSED, "PERMISSION_DENIED: no"));

    onGet = call -> call.onError(Status.PERMISSION_DENIED.asException());
    assertThat(send(write))
        .isEqualTo(
            new WriteOutcome(Kind.DENIED, "the device refused the login: PERMISSION_DENIED: no"));
  }

  @Test
  void aDeviceWithoutCapabilitiesStillAnswersAProbe() {
    assertThat(session.probe().join()).isEqualTo(WriteOutcome.ACCEPTED);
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
        .isEqualTo(new WriteOutcome(Kind.DISCONNECTED, "the device has stopped answering"));
  }
}
