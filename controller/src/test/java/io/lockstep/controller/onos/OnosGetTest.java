package io.lockstep.controller.onos;

import static org.assertj.core.api.Assertions.assertThat;

import io.lockstep.api.gnmi.Encoding;
import io.lockstep.api.gnmi.GetRequest;
import io.lockstep.api.gnmi.GetResponse;
import io.lockstep.api.gnmi.Update;
import io.lockstep.controller.Api;
import io.lockstep.controller.OneNode;
import io.lockstep.controller.node.NodeOptions;
import io.lockstep.model.gnmi.GnmiText;
import org.junit.jupiter.api.Test;

/** A node that is started with {@code --onos-get}. */
class OnosGetTest extends OneNode {
  @Override
  protected void configure(NodeOptions options) {
    options.onosGet(true);
  }

  @Test
  void jsonIsRootedAtTheTopAndProtoGoesLeafByLeaf() {
    Box box = add();
    api.change(box.name(), "/ports/port[name=e1]/mtu=100", "/system/hostname=h");
    GetRequest.Builder get = Api.getOf(box.name(), "/ports/port[name=e1]/mtu");

    GetResponse json = api.gnmi().get(get.build());

    assertThat(json.getNotification(0).getUpdate(0).getVal().hasJsonVal()).isTrue();
    assertThat(GnmiText.lines(json))
        .containsExactly("/ports/port[name=e1]/mtu = {'ports':{'port':[{'name':'e1','mtu':100}]}}");
    assertThat(GnmiText.lines(api.gnmi().get(get.setEncoding(Encoding.PROTO).build())))
        .contains("/ports/port[name=e1]/mtu = uint_val: 100");
  }

  @Test
  void anAbsentPathIsAnUpdateWithoutAValue() {
    Box box = add();
    for (String path : new String[] {"/system/hostname", "/system/timers/hold", "/no/such"}) {
      assertThat(
              api.gnmi()
                  .get(Api.getOf(box.name(), path).build())
                  .getNotification(0)
                  .getUpdateList())
          .containsExactly(Update.newBuilder().setPath(Api.path(path)).build());
    }
  }

  @Test
  void aPathsTargetWinsOverThePrefixs() {
    Box one = add();
    Box two = add();
    api.change(one.name(), "/system/hostname=one");
    api.change(two.name(), "/system/hostname=two");
    GetRequest.Builder get = Api.getOf(one.name(), "/system");
    get.addPath(Api.path("/system").toBuilder().setTarget(two.name()));

    assertThat(GnmiText.lines(api.gnmi().get(get.build())))
        .containsExactly(
            "/system = {'system':{'hostname':'one'}}", "/system = {'system':{'hostname':'two'}}");
  }
}
