package io.lockstep.controller.northbound;

import static io.lockstep.controller.Api.refusal;
import static io.lockstep.controller.LocalCluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.grpc.Status;
import io.lockstep.api.gnmi.SetRequest;
import io.lockstep.api.gnmi.TypedValue;
import io.lockstep.api.gnmi.Update;
import io.lockstep.api.gnmi.ext.Commit;
import io.lockstep.api.gnmi.ext.Extension;
import io.lockstep.api.v1.Difference;
import io.lockstep.api.v1.TransactionStatus;
import io.lockstep.controller.Api;
import io.lockstep.controller.OneNode;
import io.lockstep.simulator.Fleet;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Inputs of the kinds that broke other gNMI tools, all the way from a client to a device. */
class FieldCasesTest extends OneNode {
  @ParameterizedTest
  @ValueSource(strings = {"eth1/1", "eth 1/2:1", "x\\]/y"})
  void anOddKeyIsTheSameInGetOnTheDeviceAndInRollback(String key) {
    Box box = add();
    String path = "/ports/port[name=" + key + "]/mtu";

    long index = api.set(box.name(), path + "=9000");

    assertThat(api.get(box.name(), path)).isEqualTo("9000");
    assertThat(box.device().value(path)).contains("9000");
    assertThat(api.transaction(index).getProposals(0).getDiffList())
        .extracting(Difference::getPath)
        .containsExactly(path);
    api.rollback(index);
    assertThat(box.device().json()).isEqualTo("{}");
  }

  @Test
  void anEntryIsOneHoweverItsKeysAreOrderedOrPrefixed() {
    Box box = add();

    api.set(box.name(), "/routing/route[prefix=p][protocol=ospf]/area=1");
    api.set(box.name(), "/lab:routing/route[protocol=lab:ospf][prefix=p]/area=2");

    assertThat(api.get(box.name(), "/"))
        .isEqualTo(box.device().json())
        .isEqualTo(
            "{\"lab:routing\":{\"route\":[{\"prefix\":\"p\",\"protocol\":\"lab:ospf\",\"area\":2}]}}");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "/routing/route[prefix=p]/area=1",
        "/ports/port[name=a]={\"name\":\"b\"}",
        "/ports/port[name=*]/mtu=100",
        "/system/match=70000",
        "/ports/port[name=a]/access=7"
      })
  void badInputNamesTheTargetAndChangesNothing(String edit) {
    Box box = add();

    Status status = refusal(() -> api.set(box.name(), "/system/hostname=fine", edit));

    assertThat(status.getCode()).isEqualTo(Status.Code.INVALID_ARGUMENT);
    assertThat(status.getDescription()).contains(box.name() + ": ").contains(edit.substring(0, 7));
    assertThat(api.get(box.name(), "/")).isEqualTo(box.device().json()).isEqualTo("{}");
  }

  @Test
  void numbersStayExact() {
    Box box = add();
    SetRequest.Builder set =
        Api.setOf(
            box.name(),
            "/system={\"counter\":18446744073709551615,\"power\":\"3.014\",\"match\":6}");
    set.addUpdate(
        Update.newBuilder()
            .setPath(Api.path("/ports/port[name=a]/mtu"))
            .setVal(TypedValue.newBuilder().setIntVal(9000)));

    api.gnmi().set(set.build());

    assertThat(api.get(box.name(), "/system"))
        .isEqualTo(
            "{\"lab:counter\":\"18446744073709551615\",\"lab:match\":6,\"lab:power\":\"3.014\"}");
    assertThat(api.get(box.name(), "/")).isEqualTo(box.device().json()).contains("\"mtu\":9000");
  }

  @Test
  void aLeafListBecomesExactlyWhatWasWrittenOnADeviceThatAppends() {
    Box box = add(device(Fleet.of(1).appendToLeafLists()), spec -> {});
    api.set(
        box.name(),
        "/vlans/vlan=[{\"id\":1},{\"id\":18},{\"id\":25},{\"id\":34}]",
        "/ports/port[name=a]/trunk=[1,18,25]");

    api.set(box.name(), "/ports/port[name=a]/trunk=[18,25,34]");

    assertThat(box.device().json()).contains("\"trunk\":[18,25,34]");
  }

  @Test
  void anEmptyLeafListInsideALargerUpdateEmptiesIt() {
    Box box = add();
    api.set(
        box.name(), "/vlans/vlan[id=1]={}", "/ports/port[name=a]/trunk=[1]", "/system/dns=[\"a\"]");
    String before = box.device().json();

    long index =
        api.set(
            box.name(),
            "/system={\"dns\":[]}",
            "/ports={\"port\":[{\"trunk\":[],\"name\":\"a\",\"mtu\":100}]}");

    assertThat(api.get(box.name(), "/"))
        .isEqualTo(box.device().json())
        .contains("\"mtu\":100")
        .doesNotContain("trunk", "dns");
    api.rollback(index);
    assertThat(box.device().json()).isEqualTo(before);
  }

  @ParameterizedTest
  @ValueSource(strings = {"/system/dns=[]", "/system={\"dns\":[]}"})
  void aLaterEditOfAChangeEmptiesWhatAnEarlierOneWrote(String emptying) {
    Box box = add();

    api.change(box.name(), "/system={\"hostname\":\"r1\",\"dns\":[\"a\"]}", emptying);

    assertThat(api.get(box.name(), "/")).isEqualTo("{\"lab:system\":{\"hostname\":\"r1\"}}");
  }

  @Test
  void anEmptyPresenceContainerIsKeptAndResynchronized() {
    Box box = add();
    api.set(box.name(), "/system/dhcp-client={\"lease\":5}");
    api.set(box.name(), "delete /system/dhcp-client/lease");

    box.device().restartEmpty();

    eventually(
        () -> assertThat(box.device().json()).isEqualTo("{\"lab:system\":{\"dhcp-client\":{}}}"));
  }

  @Test
  void oneCaseOfAChoiceDrivesOutTheOtherAndRollbackBringsItBack() {
    Box box = add();
    api.set(box.name(), "/vlans/vlan[id=1]/name=one", "/ports/port[name=a]/access=1");
    String before = box.device().json();

    long index = api.set(box.name(), "/ports/port[name=a]/trunk=[1]");

    assertThat(box.device().json()).contains("trunk").doesNotContain("access");
    api.rollback(index);
    assertThat(box.device().json()).isEqualTo(before);
  }

  @Test
  void aWildcardDeleteTakesAllAndItsRollbackRestoresEach() {
    Box box = add();
    api.set(box.name(), "delete /ports/port[name=*]/description");
    api.set(box.name(), "/ports/port[name=a]/description=x", "/ports/port[name=b]/description=y");
    String before = box.device().json();

    long index = api.set(box.name(), "delete /ports/port[name=*]/description");

    assertThat(box.device().json()).contains("\"b\"").doesNotContain("description");
    api.rollback(index);
    assertThat(box.device().json()).isEqualTo(before);
  }

  @Test
  void aUsersOrderHoldsThroughReplaceResynchronizationAndRollback() {
    Box box = add();
    String list = "/routing/policy[name=p]/statement";
    api.set(box.name(), list + "=" + statements("z", "a"));
    String before = box.device().json();

    long index = api.set(box.name(), "replace " + list + "=" + statements("z", "m", "a"));

    assertThat(api.get(box.name(), "/"))
        .isEqualTo(box.device().json())
        .containsSubsequence("\"z\"", "\"m\"", "\"a\"");
    box.device().restartEmpty();
    eventually(() -> assertThat(box.device().json()).isEqualTo(api.get(box.name(), "/")));
    api.rollback(index);
    assertThat(box.device().json()).isEqualTo(before).containsSubsequence("\"z\"", "\"a\"");
  }

  @Test
  void rollingBackADeleteGivesTheDeviceItsValueAgain() {
    Box box = add();
    api.set(box.name(), "/system/hostname=r1");

    api.rollback(api.set(box.name(), "delete /system/hostname"));

    assertThat(box.device().value("/system/hostname")).contains("r1");
  }

  @Test
  void malformedMetadataOrAnExtensionLeavesNoTrace() {
    Box box = add();
    long last = lastTransaction();
    SetRequest.Builder set = Api.setOf(box.name(), "/system/hostname=r1");

    for (String header : List.of("lockstep-wait", "lockstep-isolation", "lockstep-dry-run")) {
      Status status = refusal(() -> api.with(header, "soon").gnmi().set(set.build()));
      assertThat(status.getCode()).isEqualTo(Status.Code.INVALID_ARGUMENT);
      assertThat(status.getDescription()).contains(header);
    }
    set.addExtension(Extension.newBuilder().setCommit(Commit.newBuilder().setId("no action")));
    assertThat(refusal(() -> api.gnmi().set(set.build())).getCode())
        .isEqualTo(Status.Code.INVALID_ARGUMENT);

    assertThat(lastTransaction()).isEqualTo(last);
  }

  @Test
  void aDeviceThatIsDownDelaysNobodyElse() {
    Box down = add();
    Box up = add();
    down.device().down();

    long first = api.with("lockstep-wait", "committed").set(down.name(), "/system/hostname=late");
    api.set(up.name(), "/system/hostname=prompt");

    assertThat(up.device().value("/system/hostname")).contains("prompt");
    assertThat(api.transaction(first).getStatus()).isEqualTo(TransactionStatus.COMMITTED);
    down.device().up();
    eventually(
        () -> assertThat(api.transaction(first).getStatus()).isEqualTo(TransactionStatus.APPLIED));
    assertThat(down.device().value("/system/hostname")).contains("late");
  }

  @Test
  void fiveMebibytesGoThroughTheApiTheLogAndTheDeviceLink() {
    Box box = add();
    String text = "0123456789abcdef".repeat(5 << 16);

    long index =
        api.with("lockstep-wait", "committed")
            .set(box.name(), "/ports/port[name=a]/description=" + text);
    eventually(
        () -> assertThat(api.transaction(index).getStatus()).isEqualTo(TransactionStatus.APPLIED));
    cluster.restartAll();
    api = cluster.api();

    assertThat(api.get(box.name(), "/ports/port[name=a]/description").equals('"' + text + '"'))
        .isTrue();
    assertThat(box.device().value("/ports/port[name=a]/description").orElseThrow().equals(text))
        .isTrue();
  }

  private static String statements(String... names) {
    return Stream.of(names)
        .map(name -> "{\"name\":\"" + name + "\",\"accept\":[null]}")
        .collect(Collectors.joining(",", "[", "]"));
  }
}
