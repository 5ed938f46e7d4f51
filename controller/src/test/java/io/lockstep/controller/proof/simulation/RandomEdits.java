package io.lockstep.controller.proof.simulation;

import io.lockstep.controller.core.state.Transaction;
import io.lockstep.controller.proof.FlatConfig;
import io.lockstep.model.Lab;
import io.lockstep.model.change.Operation;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Generates changes to the lab model, from so few names that the changes often overlap. */
final class RandomEdits {
  /** A value that every device refuses. */
  static final String POISON = "poison";

  /** The initial configuration of every device. */
  static final List<Operation> FACTORY =
      Lab.edits(
          "/system/tag=theirs",
          "/system/secret=AAAA",
          "/system/hostname=h1",
          "/system/dhcp-client/lease=1",
          "/vlans/vlan[id=1]/name=v1",
          "/ports/port[name=e1]/access=1",
          "/routing/policy[name=p]/statement[name=s2]={\"accept\":[null]}",
          "/routing/policy[name=p]/statement[name=s1]={\"reject\":[null]}");

  private static final String BULKY = "b".repeat(4 * Transaction.SMALL_BYTES);

  private static final String STATEMENT = "/routing/policy[name=p]/statement[name=s@]";

  /** A # stands for 1 or 2, an @ for 1 to 4, a + for a new number and a ~ for the latest such. */
  private static final List<List<String>> THEMES =
      List.of(
          List.of(
              "/system/hostname=h#",
              "/system/hostname=h#",
              "/system/hostname=" + POISON,
              "delete /system/hostname",
              "/system/secret=AAA#",
              "delete /system/secret",
              "/system/counter=#",
              "/system/offset=#",
              "delete /system/offset",
              "/system/dns=[\"a#\",\"b#\"]",
              "/system/timers/hold=#00",
              "/system/timers/keepalive=#5",
              "/system/timers/keepalive=6#",
              "delete /system/timers"),
          List.of(
              "/system/ntp/server=t#",
              "delete /system/ntp",
              "delete /system/ntp/server",
              "/system/dhcp-client={}",
              "replace /system/dhcp-client={}",
              "/system/dhcp-client/lease=#",
              "delete /system/dhcp-client/lease",
              "delete /system/dhcp-client"),
          List.of("/vlans/vlan[id=+]={}", "/ports/port[name=e#]/access=~"),
          List.of(
              "/vlans/vlan[id=#]/name=v@",
              "/vlans/vlan[id=#]={}",
              "delete /vlans/vlan[id=#]",
              "delete /vlans",
              "/ports/port[name=e#]/access=#",
              "/ports/port[name=e#]/access=#",
              "/ports/port[name=e#]/trunk=[#]",
              "delete /ports/port[name=e#]"),
          List.of(
              "/ports/port[name=e#]/mtu=#000",
              "/ports/port[name=e#]/description=d#",
              "/ports/port[name=e#]/description=" + POISON,
              "/ports/port[name=e#]/description=" + BULKY,
              "replace /ports/port[name=e#]={\"description\":\"" + BULKY + "\"}",
              "/ports/port[name=e#]/unit[index=#]/mtu=#000",
              "delete /ports/port[name=e#]/mtu",
              "delete /ports/port[name=e#]/unit",
              "delete /ports/port[name=e#]",
              "replace /ports/port[name=e#]={\"description\":\"d#\"}",
              "replace /ports={\"port\":[{\"name\":\"e#\",\"mtu\":#000}]}"),
          List.of(
              STATEMENT + "={\"accept\":[null]}",
              STATEMENT + "={\"accept\":[null]}",
              STATEMENT + "={\"reject\":[null]}",
              "replace " + STATEMENT + "={\"reject\":[null]}",
              "delete " + STATEMENT,
              "delete " + STATEMENT,
              "delete /routing/policy[name=p]",
              "replace /routing/policy[name=p]={\"statement\":[{\"name\":\"s3\",\"accept\":[null]},"
                  + "{\"name\":\"s#\",\"reject\":[null]},{\"name\":\"s4\",\"accept\":[null]}]}"));

  private static final Map<String, List<Operation>> PARSED = new ConcurrentHashMap<>();

  private final Scheduler scheduler;
  private final List<String> patterns = new ArrayList<>();
  private int latest = 10;

  RandomEdits(Scheduler scheduler) {
    this.scheduler = scheduler;
    do {
      patterns.addAll(scheduler.anyOf(THEMES));
    } while (scheduler.oneIn(2));
  }

  /** The device's console refuses the poison too. */
  List<Operation> nextByHand() {
    List<Operation> operations = next();
    return FlatConfig.EMPTY.after(operations).holds(POISON) ? nextByHand() : operations;
  }

  List<Operation> next() {
    List<Operation> operations = new ArrayList<>();
    do {
      StringBuilder edit = new StringBuilder();
      for (String character : scheduler.anyOf(patterns).split("", -1)) {
        edit.append(
            switch (character) {
              case "#" -> String.valueOf(1 + scheduler.below(2));
              case "@" -> String.valueOf(1 + scheduler.below(4));
              case "+" -> String.valueOf(++latest);
              case "~" -> String.valueOf(latest);
              default -> character;
            });
      }
      operations.addAll(PARSED.computeIfAbsent(edit.toString(), Lab::edits));
    } while (scheduler.oneIn(3));
    return Operation.ordered(operations);
  }
}
