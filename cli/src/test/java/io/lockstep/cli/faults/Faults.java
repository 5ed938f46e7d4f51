package io.lockstep.cli.faults;

import io.lockstep.simulator.Device;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Random;

/**
 * Injects each kind of fault once, in random order, before it repeats any, so that even a short run
 * has every kind. Not thread-safe.
 */
final class Faults {
  enum Kind {
    KILL_ONE,
    KILL_ALL,
    PAUSE,
    /** Cuts a node off from the other nodes. It still reaches the devices. */
    ISOLATE,
    /** Cuts two nodes off from each other, while both reach the third. */
    SEVER,
    CUT_FROM_DEVICES,
    /**
     * Cuts a node off from nodes and devices, so that its Sets in flight arrive after its
     * successor's.
     */
    CUT_FROM_ALL,
    /** Removes one node or two, and adds them again with empty folders. */
    REPLACE,
    /** Restarts the nodes in turn. A run on one release leaves that to a test of its own. */
    ROLL
  }

  /**
   * Faults last from less than a lease to well past a takeover, and a few outlast every keepalive.
   */
  private static final int SHORTEST_MILLIS = 500;

  private static final int LONGEST_AT_FIRST_MILLIS = 4_000;
  private static final int LONGEST_MILLIS = 6_000;
  private static final int RARE_MILLIS = 20_000;

  private final Nodes nodes;
  private final List<DeviceRecorder> devices;
  private final DeviceFaults deviceFaults;
  private final Maintenance maintenance;
  private final List<Kind> kinds = new ArrayList<>(List.of(Kind.values()));
  private final Random random;
  private final Deque<Kind> deck = new ArrayDeque<>();
  private final Map<Kind, Integer> dealt = new EnumMap<>(Kind.class);
  private int deviceRestarts;

  Faults(
      Nodes nodes,
      List<DeviceRecorder> devices,
      DeviceFaults deviceFaults,
      Maintenance maintenance,
      Random random) {
    if (!maintenance.isMixed()) {
      kinds.remove(Kind.ROLL);
    }
    this.deviceFaults = deviceFaults;
    this.maintenance = maintenance;
    this.nodes = nodes;
    this.devices = devices;
    this.random = random;
  }

  boolean hasDealtAll() {
    return dealt.size() == kinds.size();
  }

  /**
   * Injects one fault, usually at the leader, meanwhile restarts one device and makes another
   * misbehave, and then repairs everything.
   */
  void strike(String leader) throws IOException, InterruptedException {
    boolean seasoned = hasDealtAll();
    Kind kind = draw();
    String node = random.nextBoolean() ? leader : pick(Nodes.IDS);
    Link.Cut how = kind == Kind.CUT_FROM_ALL ? Link.Cut.SILENCE : pick(List.of(Link.Cut.values()));
    int longest = random.nextInt(10) == 0 ? RARE_MILLIS : LONGEST_MILLIS;
    int millis = random.nextInt(SHORTEST_MILLIS, seasoned ? longest : LONGEST_AT_FIRST_MILLIS);
    System.out.printf(
        "%s %s of %s (cuts by %s) for %d ms; %s leads%n",
        Instant.now(), kind, node, how, millis, leader);
    begin(kind, node, how);
    Device misbehaving = deviceFaults.begin();
    // These waits are the fault's length. Nothing is expected to have happened by their end.
    int before = random.nextInt(millis);
    Thread.sleep(before);
    pick(devices).restart();
    deviceRestarts++;
    Thread.sleep(millis - before);
    misbehaving.heal();
    if (kind == Kind.PAUSE) {
      nodes.signal(node, "CONT");
    }
    maintenance.addBack(seasoned);
    nodes.mend();
  }

  @Override
  public String toString() {
    return "%s%n%s%n%d restarts of devices, and %s"
        .formatted(dealt, maintenance, deviceRestarts, deviceFaults);
  }

  private void begin(Kind kind, String node, Link.Cut how)
      throws IOException, InterruptedException {
    switch (kind) {
      case KILL_ONE -> nodes.kill(List.of(node));
      case KILL_ALL -> nodes.kill(Nodes.IDS);
      case PAUSE -> nodes.signal(node, "STOP");
      case ISOLATE -> Nodes.others(node).forEach(other -> sever(node, other, how));
      case SEVER -> sever(node, pick(Nodes.others(node)), how);
      case CUT_FROM_DEVICES -> nodes.link(node, Nodes.DEVICES).cut(how);
      case REPLACE -> maintenance.remove(node, dealt.get(kind) % 2 == 1);
      case ROLL -> maintenance.roll();
      case CUT_FROM_ALL -> {
        begin(Kind.CUT_FROM_DEVICES, node, how);
        // Time for a Set to get caught in the link.
        Thread.sleep(SHORTEST_MILLIS);
        begin(Kind.ISOLATE, node, how);
      }
    }
  }

  private void sever(String one, String other, Link.Cut how) {
    nodes.link(one, other).cut(how);
    nodes.link(other, one).cut(how);
  }

  private Kind draw() {
    if (deck.isEmpty()) {
      Collections.shuffle(kinds, random);
      deck.addAll(kinds);
    }
    dealt.merge(deck.element(), 1, Integer::sum);
    return deck.remove();
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
