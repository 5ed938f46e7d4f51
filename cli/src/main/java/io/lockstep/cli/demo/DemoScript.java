package io.lockstep.cli.demo;

import static java.util.Objects.requireNonNull;

import io.lockstep.api.v1.SyncState;
import io.lockstep.api.v1.Target;
import io.lockstep.cli.terminal.CommandFailure;
import io.lockstep.cli.terminal.ExitCode;
import io.lockstep.cli.terminal.Phrases;
import io.lockstep.cli.terminal.Table;
import io.lockstep.model.Durations;
import io.lockstep.model.input.TextPaths;
import io.lockstep.simulator.Device;
import io.lockstep.simulator.Refusal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The demo's steps. Each step ends by checking the devices directly, without asking Lockstep. */
final class DemoScript {
  private static final String VLAN_NAME = "/vlans/vlan[id=10]/name";
  private static final String PORT = "/interfaces/interface[name=eth1]";
  private static final String MTU = PORT + "/mtu";
  private static final String ENABLED = PORT + "/enabled";
  private static final String MOTD = "/system/motd";
  private static final String GREETING = "Managed by Lockstep";
  private static final String CHECKS =
      """
      checks:
        - name: ports stay up
          path: /interfaces/interface[name=*]/oper-status
          stays: up
      """;

  private final DemoEnvironment environment;
  private final Narrator narrator;

  /** What every device must hold now, by path. Empty stands for no value. */
  private final Map<String, String> expected = new TreeMap<>();

  DemoScript(DemoEnvironment environment, Narrator narrator) {
    this.environment = environment;
    this.narrator = narrator;
  }

  void start() throws IOException, InterruptedException {
    narrator.step(
        "Start three controller processes and " + DemoEnvironment.DEVICES + " simulated switches");
    environment.start();
    // On a busy machine a device may not be read in time. Repeating the command finishes the
    // imports.
    environment.await(
        "every device to be imported",
        () -> {
          narrator.run(
              ExitCode.DONE, "target", "add", "--file", environment.inventory().toString());
          return environment.targets().values().stream().allMatch(Target::getImported);
        });
    environment.await(
        "every device to have a master",
        () -> environment.targets().values().stream().allMatch(DemoScript::isSettled));
    narrator.run(ExitCode.DONE, "cluster", "status");
    expected.putAll(Map.of(VLAN_NAME, "", MTU, "", MOTD, ""));
    checkDevices("are empty");
  }

  void changeAll() {
    narrator.step("Change every device in one transaction");
    narrator.run(
        ExitCode.DONE,
        "set",
        "--target",
        "*",
        "--update",
        VLAN_NAME + "=servers",
        "--update",
        PORT + "={\"vlan\":10,\"mtu\":9000}");
    expected.putAll(Map.of(VLAN_NAME, "servers", PORT + "/vlan", "10", MTU, "9000"));
    checkDevices("have VLAN 10, and eth1 in it with MTU 9000");
  }

  void refuseInvalid() {
    narrator.step("A change that the YANG model forbids reaches no device");
    long before = vlanDeletesReceived();
    narrator.run(ExitCode.FAILED, "set", "--target", "device-1", "--delete", "/vlans/vlan[id=10]");
    require(vlanDeletesReceived() == before, "a device was sent the invalid change");
    checkDevices("are as before, and none was sent anything");
  }

  void deviceRefuses() throws IOException, InterruptedException {
    narrator.step("When one device refuses a change, the others are put back");
    Device refusing = environment.fleet().device(6);
    refusing.refuse(Refusal.ALWAYS.saying("out of buffer memory").onlyTimes(1));
    narrator.say(refusing.name() + " is told to refuse its next Set.");
    narrator.run(ExitCode.FAILED, "set", "--target", "*", "--update", MTU + "=9216");
    environment.await(
        "the devices to be restored",
        () -> environment.targets().values().stream().allMatch(DemoScript::isSettled));
    checkDevices("have MTU 9000 again");
  }

  void rollBack() throws InterruptedException {
    narrator.step("Roll back a change that was a mistake");
    narrator.run(ExitCode.DONE, "set", "--target", "*", "--update", MTU + "=900");
    expected.put(MTU, "900");
    checkDevices("have MTU 900");
    long index = requireNonNull(environment.targets().get("device-1")).getCommittedIndex();
    narrator.run(ExitCode.DONE, "rollback", Long.toString(index));
    expected.put(MTU, "9000");
    checkDevices("have MTU 9000 again");
  }

  void rollOut() throws IOException {
    narrator.step("A valid change that breaks the first device never reaches the second");
    Path checks = Files.writeString(environment.folder.resolve("checks.yaml"), CHECKS);
    narrator.prompt("cat " + checks);
    CHECKS.lines().forEach(narrator::say);
    narrator.run(
        ExitCode.FAILED,
        "set",
        "--target",
        "*",
        "--update",
        ENABLED + "=false",
        "--waves",
        "1,25%,100%",
        "--checks",
        checks.toString(),
        "--settle",
        "0");
    List<String> reached =
        environment.fleet().devices().stream()
            .filter(DemoScript::wasToldToShutItsPort)
            .map(Device::name)
            .toList();
    require(reached.size() == 1, "the change should reach one device, and reached " + reached);
    expected.put(ENABLED, "");
    checkDevices("have eth1 up, and only " + reached.get(0) + " was ever sent the change");
  }

  private static boolean wasToldToShutItsPort(Device device) {
    return device.sets().stream().anyMatch(set -> set.request().toString().contains("enabled"));
  }

  /** Returns the node that it killed. */
  NodeProcess killLeader() throws IOException, InterruptedException {
    String leader = environment.status().getLeader();
    Map<String, Target> before = environment.targets();
    NodeProcess victim =
        environment.nodes.stream()
            .filter(
                node ->
                    before.values().stream().anyMatch(target -> target.getMaster().equals(node.id)))
            .max(Comparator.comparing(node -> node.id.equals(leader)))
            .orElseThrow();
    before.values().removeIf(target -> !target.getMaster().equals(victim.id));
    narrator.step(
        "Kill %s, %sthe master of %s"
            .formatted(
                victim.id,
                victim.id.equals(leader) ? "the leader and " : "",
                Phrases.count(before.size(), "device")));
    narrator.prompt("kill -9 " + victim.pid());
    long killed = System.nanoTime();
    victim.kill();
    Map<String, Target> after = new HashMap<>();
    environment.await(
        "the devices to move to other masters",
        () -> {
          after.putAll(environment.targets());
          return before.entrySet().stream()
              .allMatch(was -> hasMoved(was.getValue(), requireNonNull(after.get(was.getKey()))));
        });
    String took = Durations.format(Duration.ofNanos(System.nanoTime() - killed));
    showMoves(before, after);
    narrator.checked(
        took
            + " after the kill, each of them had taken a Set from its new master, in a higher term");
    narrator.run(ExitCode.DONE, "set", "--target", "*", "--update", MOTD + "=" + GREETING);
    expected.put(MOTD, GREETING);
    checkDevices("took a change from the two nodes that are left");
    return victim;
  }

  void restartDevice() throws IOException, InterruptedException {
    Device device = environment.fleet().device(11);
    narrator.step(device.name() + " restarts and has lost its configuration");
    String whole = device.json();
    // Delay the device's calls, or its master would restore it before we see that it is empty.
    device.lag(DemoEnvironment.TIMEOUT);
    long restarted = System.nanoTime();
    device.restartEmpty();
    narrator.say("It comes up holding " + device.json() + ", and nobody runs a command.");
    require(!device.json().equals(whole), device.name() + " did not lose its configuration");
    device.heal();
    environment.await(
        device.name() + " to get its configuration back", () -> device.json().equals(whole));
    narrator.checked(
        Durations.format(Duration.ofNanos(System.nanoTime() - restarted))
            + " later it holds exactly what it held before");
    environment.await(
        "every device to be in sync",
        () -> environment.targets().values().stream().allMatch(DemoScript::isSettled));
    narrator.run(ExitCode.DONE, "drift");
    require(
        environment.fleet().devices().stream().allMatch(any -> any.json().equals(whole)),
        "the devices do not all hold the same");
    checkDevices("hold every change that stands, and nothing else");
  }

  private void showMoves(Map<String, Target> before, Map<String, Target> after) {
    Table moves = new Table("DEVICE", "MASTER", "TERM");
    before.forEach(
        (name, was) -> {
          Target is = requireNonNull(after.get(name));
          moves.row(
              name,
              was.getMaster() + " -> " + is.getMaster(),
              was.getTerm() + " -> " + is.getTerm());
        });
    narrator.show(moves);
  }

  /** The device itself must have received the new term, in the low half of an election ID. */
  private boolean hasMoved(Target was, Target is) {
    Device device = environment.fleet().find(is.getSpec().getName()).orElseThrow();
    return !is.getMaster().equals(was.getMaster())
        && is.getTerm() > was.getTerm()
        && isSettled(is)
        && device.sets().stream().anyMatch(set -> set.electionId().getLow() == is.getTerm());
  }

  private static boolean isSettled(Target target) {
    return target.getSyncState() == SyncState.SYNC_STATE_SYNCHRONIZED
        && target.getPending() == 0
        && target.getOwedRestoresCount() == 0;
  }

  /**
   * Counts the deletes of VLAN 10. Counting all Sets would not do, since a new term's
   * resynchronization may come at any time.
   */
  private long vlanDeletesReceived() {
    return environment.fleet().devices().stream()
        .flatMap(device -> device.sets().stream())
        .flatMap(set -> set.request().getDeleteList().stream())
        .filter(path -> TextPaths.format(path).contains("vlan[id=10]"))
        .count();
  }

  private void checkDevices(String fact) {
    for (Device device : environment.fleet().devices()) {
      expected.forEach(
          (path, value) -> {
            String actual = device.value(path).orElse("");
            require(
                actual.equals(value),
                "%s holds '%s' at %s, and should hold '%s'"
                    .formatted(device.name(), actual, path, value));
          });
    }
    narrator.checked("read all " + DemoEnvironment.DEVICES + " devices: they " + fact);
  }

  private static void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new CommandFailure(otherwise);
    }
  }
}
