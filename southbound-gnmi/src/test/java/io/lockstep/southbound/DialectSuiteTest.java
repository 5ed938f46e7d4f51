package io.lockstep.southbound;

import static org.assertj.core.api.Assertions.assertThat;

import io.lockstep.model.Lab;
import io.lockstep.model.change.Config;
import io.lockstep.model.change.Goal;
import io.lockstep.model.change.Operation;
import io.lockstep.model.change.PathSet;
import io.lockstep.model.change.Reading;
import io.lockstep.model.change.Transition;
import io.lockstep.model.drift.Correction;
import io.lockstep.model.drift.Drift;
import io.lockstep.model.gnmi.GnmiText;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import io.lockstep.simulator.Fleet;
import io.lockstep.simulator.FleetOptions;
import io.lockstep.simulator.Personality;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Every preset, against a device that is as strict as its own and appends to leaf-lists. */
@ParameterizedClass
@MethodSource("io.lockstep.southbound.Dialect#presets")
class DialectSuiteTest extends SessionFixture {
  private static final String POLICY = "/routing/policy[name=p]";
  private static final String Z = "{'name':'z','accept':[null]}";
  private static final String A = "{'name':'a','reject':[null]}";
  private static final String M = "{'name':'m','reject':[null]}";

  private final String dialect;

  DialectSuiteTest(String dialect) {
    this.dialect = dialect;
  }

  private void connect(FleetOptions options, String... settings) throws Exception {
    start(options.personality(Personality.named(dialect)).appendToLeafLists());
    open(target(dialect, settings));
  }

  private void resynchronize() {
    device.restartEmpty();
    open(target(dialect));
    assertThat(
            send(
                new DeviceWrite(
                    1,
                    1,
                    Correction.of(
                            Lab.schema(),
                            Goal.everything(intent),
                            Reading.failed(List.of(Path.ROOT), "unread"))
                        .operations(),
                    null)))
        .isEqualTo(WriteOutcome.ACCEPTED);
    assertSame(device.tree());
  }

  @Test
  void everyKindOfValueAndKeyGoesThereAndBack() throws Exception {
    connect(Fleet.of(1));
    assertSame(session.read(schema).join().root());
    change();
    change(
        "update /system = {'counter':18446744073709551615,'offset':'-9223372036854775808',"
            + "'power':'3.014','locked':[null],'secret':'AAEC','rights':'read create',"
            + "'speed':'50','match':6,'small':-3,'dns':['b','a'],'dhcp-client':{}}",
        "update /ports/port[name=eth1/1]/mtu = 9000",
        "update /ports/port[name=eth 1/2:1] = {'role':'uplink','lab-vendor:optics':{'channel':1}}",
        "update /ports/port[name=x\\]/y] = {'name':'x]/y'}",
        "update /routing/route[protocol=lab-vendor:eigrp][prefix=10.0.0.0/8]/area = 0");
    change("update /system/match = 'any'", "update /system/power = '-0.314'");

    assertThat(device.sets()).hasSize(3);
    assertSame(read());
    resynchronize();
  }

  @Test
  void aLeafListBecomesExactlyWhatWasWritten() throws Exception {
    connect(Fleet.of(1));
    change(
        "update /vlans/vlan = [{'id':1},{'id':18},{'id':25},{'id':34}]",
        "update /ports/port[name=e]/trunk = [1,18,25]");
    change("update /ports/port[name=e]/trunk = [18,25,34]");
    change("update /ports = {'port':[{'name':'e','trunk':[1]}]}");
    change("replace /ports/port[name=e]/trunk = [34]");
  }

  @Test
  void aPresenceContainerOutlivesItsLastChild() throws Exception {
    connect(Fleet.of(1));
    change("update /system/dhcp-client/lease = 1");
    change("delete /system/dhcp-client/lease");

    assertThat(device.value("/system/dhcp-client")).contains("{}");
    resynchronize();
  }

  @Test
  void aUsersOrderSurvivesReplaceResynchronizationAndRollback() throws Exception {
    connect(Fleet.of(1));
    change("update " + POLICY + "/statement = [" + Z + "," + A + "]");
    Config before = intent;
    change("replace " + POLICY + "/statement = [" + Z + "," + M + "," + A + "]");
    change("replace " + POLICY + "/statement[name=z] = {'reject':[null]}");

    assertThat(device.json()).containsSubsequence("\"z\"", "\"m\"", "\"a\"");
    assertSame(read());
    resynchronize();
    change(Transition.between(intent, before, PathSet.EMPTY));
    assertThat(intent.root()).isEqualTo(before.root());
  }

  @Test
  void aReplaceRemovesWhatWeNeverKnewAndAnUpdateDoesNot() throws Exception {
    connect(Fleet.of(1));
    device.change("/ports/port[name=e]/description", "foreign");
    device.change("/system/hostname", "foreign");
    send(write("replace /ports/port[name=e] = {'mtu':100}", "update /system = {'small':5}"));

    assertThat(device.value("/ports/port[name=e]/description")).isEmpty();
    assertThat(device.value("/system/hostname")).contains("foreign");
    change("replace / = {'lab:system':{'small':5}}");
    change("delete /");
  }

  @ParameterizedTest
  @EnumSource(names = {"TRIM", "REPORT_ALL"})
  void defaultsThatADeviceLeavesOutOrAddsAreNoDrift(FleetOptions.Defaults how) throws Exception {
    connect(Fleet.of(1).defaults(how));
    change("update /ports/port[name=e]/mtu = 1500", "update /system/hostname = 'a'");

    Node.Branch actual = read();
    assertThat(actual).isNotEqualTo(device.tree());
    assertThat(Drift.compare(schema, intent, actual)).isEmpty();
  }

  @Test
  void fiveMebibytesGoThereAndBack() throws Exception {
    connect(Fleet.of(1));
    String ports =
        IntStream.range(0, 80)
            .mapToObj(i -> "{'name':'e" + i + "','description':'" + "x".repeat(64 << 10) + "'}")
            .collect(Collectors.joining(","));
    change("replace /ports = {'port':[" + ports + "]}");

    assertThat(device.setCount()).isEqualTo(dialect.equals("sonic") ? 2 : 1);
    assertSame(read());
  }

  @ParameterizedTest
  @ValueSource(strings = {"64MiB", "1KiB"})
  void randomChangesLeaveTheDeviceAsIntended(String messageSize) throws Exception {
    long seed = Long.getLong("seed", System.nanoTime());
    System.out.println("seed " + seed);
    RandomChanges changes = new RandomChanges(new Random(seed));
    connect(Fleet.of(1).skipValidation(), "message-size=" + messageSize);
    // The rationed device gets no more calls than it allows in a minute.
    int rounds = dialect.equals("srlinux") ? 3 : Integer.getInteger("rounds", 60);
    for (int i = 0; i < rounds; i++) {
      change(changes.next());
    }
    assertSame(session.read(schema).join().root());
  }

  @Test
  void randomChangesInPartsLeaveNoHoleWhereTheDevicesValuesAreKnown() throws Exception {
    long seed = Long.getLong("seed", System.nanoTime());
    System.out.println("seed " + seed);
    RandomChanges changes = new RandomChanges(new Random(seed));
    connect(Fleet.of(1).skipValidation(), "message-size=1KiB");
    int rounds = dialect.equals("srlinux") ? 3 : Integer.getInteger("rounds", 60);
    for (int i = 0; i < rounds; i++) {
      String[] lines = changes.next();
      List<Node.Branch> between = changeKnowingTheDevice(GnmiText.operations(schema, lines));
      // What a user deletes and writes again can be more than one part holds.
      if (Stream.of(lines).noneMatch(line -> line.startsWith("delete") || line.endsWith("= []"))) {
        assertNoHole(between);
      }
    }
  }

  @Test
  void aNarrowReadSettlesValuesEntriesAndAbsence() throws Exception {
    connect(Fleet.of(1));
    change("update /ports/port[name=e]/description = 'd'", "update /system/hostname = 'h'");
    device.change("/ports/port[name=by-hand]/mtu", "100");
    device.change("/routing/route[prefix=p][protocol=lab:ospf]/area", "1");

    Reading reading =
        read(
            "/ports/port[name=e]/mtu",
            "/ports/port[name=by-hand]/description",
            "/routing/route[prefix=p][protocol=lab:ospf]/area",
            "/system/ntp/server");
    assertThat(gaps(reading)).isEmpty();
    assertThat(shown(reading, "/ports/port"))
        .isEqualTo("[{'name':'by-hand','mtu':100},{'name':'e','description':'d'}]");
    assertThat(shown(reading, "/routing/route[prefix=p][protocol=lab:ospf]/area")).isEqualTo("1");
    assertThat(shown(reading, "/system/ntp")).isEqualTo("absent");
  }

  @Test
  void aNodeThatTheModelLacksGoesBackAsTheDeviceWroteIt() throws Exception {
    connect(Fleet.of(1));
    String entry = POLICY + "/statement[name=z]";
    change("update " + POLICY + "/statement = [" + Z + "," + A + "]");
    device.addUnmodeled(entry + "/acme:match", "{\"dscp\":[1.50,\"x\"]}");

    Reading reading = read(entry);
    String name = dialect.equals("scalar") ? "/match" : "/acme:match";
    if (dialect.equals("sonic")) {
      // Its answers include state, so an unknown node may be state, and must not be written back.
      assertThat(gaps(reading)).containsExactly("MISFIT " + entry + name);
      return;
    }
    assertThat(gaps(reading)).containsExactly("MISFIT " + entry + name + " {'dscp':[1.50,'x']}");
    Reading.Gap gap = reading.gaps().get(0);
    Node.Branch whole = Trees.put(reading.root(), gap.path(), new Node.Leaf(gap.content(), 0), 0);
    Operation back = Operation.update(path(entry), Trees.find(whole, path(entry)));
    assertThat(send(new DeviceWrite(1, 1, List.of(Operation.delete(path(entry)), back), null)))
        .isEqualTo(WriteOutcome.ACCEPTED);
    assertThat(device.json()).containsSubsequence("\"a\"", "\"z\"", "{\"dscp\":[1.50,\"x\"]}");
  }

  @Test
  void aPortThatCannotBeDeletedIsStillReplaced() throws Exception {
    connect(Fleet.of(1));
    change(
        "update /ports/port[name=e] = {'mtu':100,'description':'d'}",
        "update /ports/port[name=f]/mtu = 100");
    device.refuseDeletes("/ports/port[name=e]");

    changeKnowingTheDevice(
        GnmiText.operations(schema, "replace /ports/port[name=e] = {'mtu':200}"));
    changeKnowingTheDevice(GnmiText.operations(schema, "replace /ports/port = [{'name':'e'}]"));
    assertThat(device.setCount()).isEqualTo(3);
  }
}
