package io.lockstep.simulator;

import static io.lockstep.model.gnmi.GnmiText.path;

import io.lockstep.api.gnmi.Poll;
import io.lockstep.api.gnmi.SubscribeRequest;
import io.lockstep.api.gnmi.SubscriptionList;
import io.lockstep.api.gnmi.SubscriptionList.Mode;
import io.lockstep.api.gnmi.SubscriptionMode;
import io.lockstep.model.gnmi.subscribe.SubscriptionServer;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class SubscribeTest extends DeviceFixture {
  private static final String SW = "/system/hostname = 'sw'";
  private static final SubscribeRequest POLL =
      SubscribeRequest.newBuilder().setPoll(Poll.getDefaultInstance()).build();

  private static SubscriptionList.Builder list(Mode mode, String... paths) {
    SubscriptionList.Builder list = SubscriptionList.newBuilder().setMode(mode);
    List.of(paths).forEach(path -> list.addSubscriptionBuilder().setPath(path(path)));
    return list;
  }

  @BeforeEach
  void configure() {
    client.set("update " + SW, "update /ports/port[name=a]/mtu = 100");
  }

  @Test
  void onceSendsLeavesThenSyncThenEnds() throws InterruptedException {
    client
        .subscribe(list(Mode.ONCE, "/ports", "/vlans", "/system/timers/hold"))
        .expect(
            "/ports/port[name=a]/mtu = 100",
            "/ports/port[name=a]/name = 'a'",
            "/system/timers/hold = 90",
            "sync",
            "OK");
    client.subscribe(list(Mode.ONCE, "/ports").setUpdatesOnly(true)).expect("sync", "OK");
  }

  @Test
  void eachPollGetsARound() throws InterruptedException {
    Client.Stream stream = client.subscribe(list(Mode.POLL, "/system/hostname"));
    stream.expect(SW, "sync");
    client.set("update /system/hostname = 'b'");
    stream.send(POLL);
    stream.send(POLL);
    stream.finish();

    stream.expect("/system/hostname = 'b'", "sync", "/system/hostname = 'b'", "sync", "OK");
  }

  @Test
  void onChangeSendsOnlyWhatChanged() throws InterruptedException {
    Client.Stream stream = client.subscribe(list(Mode.STREAM, "/ports").setUpdatesOnly(true));
    stream.finish();
    stream.expect("sync");

    client.set("update /ports/port[name=a] = {'mtu':100,'description':'d'}", "delete /system");
    stream.expect("/ports/port[name=a]/description = 'd'");
    client.set("delete /ports/port[name=a]/mtu");
    stream.expect("delete /ports/port[name=a]/mtu", "/ports/port[name=a]/mtu = 1500");
    client.set("delete /ports/port[name=a]");
    stream.expect("delete /ports");
  }

  @Test
  void aWildcardFindsEntriesThatComeLater() throws InterruptedException {
    Client.Stream stream = client.subscribe(list(Mode.STREAM, "/vlans/vlan[id=*]/name"));
    stream.expect("sync");

    client.set("update /vlans/vlan[id=7]/name = 'v'");
    stream.expect("/vlans/vlan[id=7]/name = 'v'");
    client.set("delete /vlans");
    stream.expect("delete /vlans/vlan[id=7]/name");
  }

  @Test
  void samplesAndHeartbeatsRepeat() throws InterruptedException {
    SubscriptionList.Builder sampled = list(Mode.STREAM, "/system/hostname");
    sampled.getSubscriptionBuilder(0).setMode(SubscriptionMode.SAMPLE);
    client.subscribe(sampled).expect(SW, "sync", SW, SW);

    SubscriptionList.Builder beating = list(Mode.STREAM, "/system/hostname");
    beating
        .getSubscriptionBuilder(0)
        .setHeartbeatInterval(SubscriptionServer.MIN_INTERVAL.toNanos());
    client.subscribe(beating).expect(SW, "sync", SW, SW);
  }

  @Test
  void redundantSamplesCanBeSuppressed() throws InterruptedException {
    SubscriptionList.Builder list = list(Mode.STREAM, "/ports").setUpdatesOnly(true);
    list.getSubscriptionBuilder(0).setMode(SubscriptionMode.SAMPLE).setSuppressRedundant(true);
    Client.Stream stream = client.subscribe(list);
    stream.expect("sync");

    client.set("update /ports/port[name=a]/role = 'uplink'");
    stream.expect("/ports/port[name=a]/role = 'uplink'");
  }

  @Test
  void depthLimitsASubscription() throws InterruptedException {
    client.set("update /ports/port[name=a]/unit[index=1]/mtu = 99");
    var request = SubscribeRequest.newBuilder().setSubscribe(list(Mode.ONCE, "/ports"));
    request.addExtensionBuilder().getDepthBuilder().setLevel(2);
    Client.Stream stream = client.new Stream();
    stream.send(request.build());

    stream.expect("/ports/port[name=a]/mtu = 100", "/ports/port[name=a]/name = 'a'", "sync", "OK");
  }

  @Test
  void badRequestsEndTheCall() throws InterruptedException {
    client.subscribe(list(Mode.STREAM)).expect("INVALID_ARGUMENT");
    client.subscribe(list(Mode.STREAM, "/nothing")).expect("UNIMPLEMENTED");
    SubscriptionList.Builder hasty = list(Mode.STREAM, "/ports");
    hasty.getSubscriptionBuilder(0).setMode(SubscriptionMode.SAMPLE).setSampleInterval(1);
    client.subscribe(hasty).expect("INVALID_ARGUMENT");

    Client.Stream pollFirst = client.new Stream();
    pollFirst.send(POLL);
    pollFirst.expect("INVALID_ARGUMENT");
    Client.Stream twice = client.subscribe(list(Mode.STREAM, "/vlans"));
    twice.send(SubscribeRequest.newBuilder().setSubscribe(list(Mode.STREAM, "/ports")).build());
    twice.expect("sync", "INVALID_ARGUMENT");
  }
}
