package io.lockstep.model.drift;

import static org.assertj.core.api.Assertions.assertThat;

import io.lockstep.model.Lab;
import io.lockstep.model.change.Config;
import io.lockstep.model.change.Goal;
import io.lockstep.model.change.PathSet;
import io.lockstep.model.change.Reading;
import io.lockstep.model.gnmi.GnmiText;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Value;
import java.util.List;
import org.junit.jupiter.api.Test;

class DriftTest {
  private static final String STATEMENT = "/routing/policy[name=p]/statement";
  private static final Config INTENT =
      after(
          Config.EMPTY,
          "delete /vlans/vlan[id=9]",
          "update /system = {'hostname':'sw','dns':['b','a'],'dhcp-client':{}}",
          "update /ports/port[name=e1] = {'mtu':1500,'description':'d','trunk':[10,20]}",
          "update " + STATEMENT + " = [{'name':'z','accept':[null]},{'name':'a','reject':[null]}]");

  private static Config after(Config config, String... lines) {
    return config.apply(GnmiText.operations(Lab.schema(), lines));
  }

  /** Also checks that a repair and an accept each end what was found. */
  private static List<String> drift(String... onDevice) {
    Config device = after(INTENT, onDevice);
    List<Drift> found = Drift.compare(Lab.schema(), INTENT, device.root());

    List<Path> extents =
        found.stream()
            .filter(each -> each.kind() != Drift.Kind.UNMANAGED)
            .map(Drift::extent)
            .toList();
    Config repaired =
        device.apply(
            Correction.of(Lab.schema(), Goal.repair(INTENT, extents), Reading.whole(device.root()))
                .operations());
    assertThat(Drift.compare(Lab.schema(), INTENT, repaired.root()))
        .isEqualTo(found.stream().filter(each -> each.kind() == Drift.Kind.UNMANAGED).toList());
    Config accepted = INTENT.apply(Drift.accept(Lab.schema(), INTENT, device.root()));
    assertThat(Drift.compare(Lab.schema(), accepted, device.root())).isEmpty();

    return found.stream()
        .map(d -> "%s %s %s > %s".formatted(d.kind(), d.path(), d.intendedJson(), d.actualJson()))
        .map(line -> line.replace('"', '\'').strip())
        .toList();
  }

  @Test
  void defaultsAndTheOrderOfASetAreNoDrift() {
    assertThat(
            drift(
                "delete /ports/port[name=e1]/mtu",
                "update /ports/port[name=e1] = {'role':'edge','trunk':['20','10']}",
                "update /system/timers = {'hold':90,'keepalive':30}"))
        .isEmpty();
  }

  @Test
  void oneLeafGoneAndOneForeign() {
    assertThat(
            drift("delete /ports/port[name=e1]/description", "update /vlans/vlan[id=5]/name = 'x'"))
        .containsExactly(
            "MISSING /ports/port[name=e1]/description 'd' >",
            "UNMANAGED /vlans/vlan[id=5]/name  > 'x'");
  }

  @Test
  void anotherValueOrOrderOfValuesIsChanged() {
    assertThat(drift("update /system = {'hostname':'other','dns':['a','b']}"))
        .containsExactly(
            "CHANGED /system/dns ['b','a'] > ['a','b']", "CHANGED /system/hostname 'sw' > 'other'");
  }

  @Test
  void whatWeDeletedAndCameBackIsChanged() {
    assertThat(drift("update /vlans/vlan[id=9]/name = 'back'"))
        .containsExactly("CHANGED /vlans/vlan[id=9]/name  > 'back'");
    assertThat(drift("update /vlans/vlan[id=9] = {'id':9}"))
        .containsExactly("CHANGED /vlans/vlan[id=9]  > {'lab:id':9}");
  }

  @Test
  void aDefaultIsMissingWhenItsEntryIs() {
    assertThat(drift("delete /ports", "delete /system/dhcp-client"))
        .containsExactly(
            "MISSING /ports/port[name=e1]/description 'd' >",
            "MISSING /ports/port[name=e1]/mtu 1500 >",
            "MISSING /ports/port[name=e1]/trunk [10,20] >",
            "MISSING /system/dhcp-client {} >");
  }

  @Test
  void aWrongOrderIsDriftAtTheList() {
    assertThat(
            drift(
                "delete " + STATEMENT + "[name=z]",
                "update " + STATEMENT + "[name=z]/accept = [null]"))
        .containsExactly(
            "CHANGED "
                + STATEMENT
                + " [{'lab:name':'z'},{'lab:name':'a'}] > [{'lab:name':'a'},{'lab:name':'z'}]");
  }

  @Test
  void anEntryThatIsMissingOrForeignLeavesTheOrderRight() {
    assertThat(drift("delete " + STATEMENT + "[name=z]"))
        .containsExactly("MISSING " + STATEMENT + "[name=z]/accept [null] >");
    assertThat(
            drift(
                "delete " + STATEMENT + "[name=a]",
                "update "
                    + STATEMENT
                    + " = [{'name':'m','accept':[null]},{'name':'a','reject':[null]}]"))
        .containsExactly("UNMANAGED " + STATEMENT + "[name=m]/accept  > [null]");
  }

  @Test
  void aUnionsNumberAsAStringAndTheOrderOfAnydatasMembersAreNoDrift() {
    Schema schema =
        Lab.compile(
            """
            module m { yang-version 1.1; namespace m; prefix m;
              leaf-list u { type union { type string; type uint8; } }
              anydata any;
            }""");
    Config intent =
        new Config(Lab.tree(schema, "{'u':[9,10],'any':{'a':1,'b':[1,2]}}"), PathSet.EMPTY);
    Node.Branch same = Lab.tree(schema, "{'u':['10','9'],'any':{'b':[1,2],'a':'1'}}");
    Node.Branch other = Lab.tree(schema, "{'u':['9'],'any':{'b':[2,1],'a':1}}");

    assertThat(Drift.compare(schema, intent, same)).isEmpty();
    assertThat(Drift.compare(schema, intent, other)).hasSize(2);
  }

  @Test
  void aValueThatTheModelCannotTakeIsShownAsChangedAndNotAsMissing() {
    Config device = after(INTENT, "delete /ports/port[name=e1]/description");
    Drift lacking = Drift.compare(Lab.schema(), INTENT, device.root()).get(0);
    Reading.Gap misfit =
        new Reading.Gap(lacking.path(), Reading.Cause.MISFIT, "no text", new Value.Json("[7]"));
    Reading reading = new Reading(device.root(), PathSet.ALL, List.of(misfit), List.of());

    assertThat(lacking.withMisfitIn(device.root())).isEqualTo(lacking);
    assertThat(lacking.withMisfitIn(reading.withMisfits()))
        .extracting(Drift::kind, Drift::actualJson)
        .containsExactly(Drift.Kind.CHANGED, "[7]");
  }
}
