package io.lockstep.controller.northbound;

import static io.lockstep.controller.Api.refusal;
import static io.lockstep.controller.LocalCluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.google.common.collect.Lists;
import io.grpc.Status;
import io.lockstep.api.gnmi.GetRequest;
import io.lockstep.api.gnmi.Notification;
import io.lockstep.api.gnmi.SubscribeRequest;
import io.lockstep.api.gnmi.Subscription;
import io.lockstep.api.gnmi.SubscriptionList;
import io.lockstep.api.gnmi.gNMIGrpc;
import io.lockstep.api.v1.AddModelRequest;
import io.lockstep.api.v1.CheckDriftRequest;
import io.lockstep.api.v1.CheckDriftResponse;
import io.lockstep.api.v1.Event;
import io.lockstep.api.v1.ModelSource;
import io.lockstep.api.v1.ReadEventsRequest;
import io.lockstep.api.v1.TransactionStatus;
import io.lockstep.controller.Api;
import io.lockstep.controller.LocalCluster;
import io.lockstep.model.Lab;
import io.lockstep.model.SampleSwitchConfig;
import io.lockstep.model.gnmi.GnmiText;
import io.lockstep.model.json.JsonWriter;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.yang.ModelFiles;
import io.lockstep.model.yang.YangCompiler;
import io.lockstep.simulator.Device;
import io.lockstep.simulator.Fleet;
import io.lockstep.simulator.Personality;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** What goes through a node that is neither the leader nor the target's master. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Tag("integration")
class AnyNodeTest {
  private LocalCluster cluster;

  @BeforeAll
  void start(@TempDir Path folder) {
    cluster = LocalCluster.start(folder, 3);
  }

  @AfterAll
  void stop() {
    cluster.close();
  }

  @Test
  void stateComesFromTheDeviceAndEventsAreTheSameOnEveryNode() throws Exception {
    try (Fleet fleet = Fleet.start(1)) {
      cluster.api().add(fleet);
      cluster.api().change("device-1", "/interfaces/interface[name=e1]/enabled=true");
      String path = "/interfaces/interface[name=e1]/oper-status";
      SubscriptionList.Builder once =
          SubscriptionList.newBuilder()
              .setMode(SubscriptionList.Mode.ONCE)
              .addSubscription(Subscription.newBuilder().setPath(Api.path(path)));
      once.getPrefixBuilder().setTarget("device-1");
      Set<List<Event>> feeds = new HashSet<>();

      for (String id : cluster.ids()) {
        Api api = cluster.api(id);
        GetRequest get =
            Api.getOf("device-1", "/interfaces").setType(GetRequest.DataType.STATE).build();
        eventually(
            () ->
                assertThat(GnmiText.lines(api.gnmi().get(get)))
                    .singleElement()
                    .asString()
                    .contains("oper-status"));
        var call = gNMIGrpc.newBlockingV2Stub(api.channel()).subscribe();
        call.write(SubscribeRequest.newBuilder().setSubscribe(once).build());
        Notification update = call.read().getUpdate();
        assertThat(update.getPrefix().getTarget()).isEqualTo("device-1");
        assertThat(GnmiText.lines(update)).singleElement().asString().contains("oper-status");
        assertThat(call.read().getSyncResponse()).isTrue();
        assertThat(call.read()).isNull();
        feeds.add(
            Lists.newArrayList(api.events().readEvents(ReadEventsRequest.getDefaultInstance()))
                .subList(0, 8));
      }

      assertThat(feeds).hasSize(1);
    }
  }

  @Test
  void anOpenConfigSwitchGoesToDevicesInBothDialectsAndBack() throws Exception {
    String models = System.getProperty("openconfig.models", "");
    assumeTrue(!models.isEmpty(), "needs -Dopenconfig.models");
    ModelSource source = ModelFiles.read(Path.of(models), List.of());
    Schema schema = YangCompiler.compile(source);
    Api api = cluster.api(cluster.follower());
    Api keyed = api.with("idempotency-key", "the model");
    eventually(
        () ->
            keyed
                .models()
                .addModel(
                    AddModelRequest.newBuilder().setName("openconfig").setSource(source).build()));
    String expected =
        JsonWriter.ietf(
            io.lockstep.model.tree.Path.ROOT, Lab.tree(schema, SampleSwitchConfig.json(48)));

    for (String dialect : List.of("generic", "scalar")) {
      try (Fleet fleet =
          Fleet.of(1).model(schema).personality(Personality.named(dialect)).start()) {
        Device device = fleet.device(0);
        eventually(
            () ->
                assertThat(
                        api.add(
                                Api.spec(device)
                                    .setName(dialect)
                                    .setModel("openconfig")
                                    .setDialect(dialect))
                            .getResults(0)
                            .getTarget()
                            .getImported())
                    .isTrue());

        long index =
            api.with("lockstep-wait", "committed").set(dialect, "/=" + SampleSwitchConfig.json(48));

        eventually(
            () ->
                assertThat(api.transaction(index).getStatus())
                    .isEqualTo(TransactionStatus.APPLIED));
        assertThat(api.get(dialect, "/")).isEqualTo(device.json()).isEqualTo(expected);
        assertThat(
                api.targets()
                    .checkDrift(CheckDriftRequest.newBuilder().addTargets(dialect).build()))
            .isEqualTo(CheckDriftResponse.getDefaultInstance());
        Status refused = refusal(() -> api.set(dialect, "delete /routing-policy"));
        assertThat(refused.getCode()).isEqualTo(Status.Code.INVALID_ARGUMENT);
        assertThat(refused.getDescription())
            .contains("/neighbors/neighbor[", "import-policy", "from-peers");
        long rollback = api.rollback(index).getIndex();
        eventually(
            () ->
                assertThat(api.transaction(rollback).getStatus())
                    .isEqualTo(TransactionStatus.APPLIED));
        assertThat(api.get(dialect, "/")).isEqualTo(device.json()).isEqualTo("{}");
      }
    }
  }
}
