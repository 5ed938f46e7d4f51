package io.lockstep.cli.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.lockstep.api.v1.ChangeRequest;
import io.lockstep.api.v1.Edit;
import io.lockstep.api.v1.TargetEdits;
import io.lockstep.api.v1.TransactionOptions;
import io.lockstep.api.v1.TransactionServiceGrpc;
import io.lockstep.cli.Shell;
import io.lockstep.cli.client.Client;
import io.lockstep.simulator.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/**
 * Edits devices as someone at their consoles would, and checks what Lockstep makes of that: it
 * keeps values that it never wrote, puts back those that an aborted change overwrote, and repairs
 * its own. Not thread-safe.
 */
final class HandEdits {
  /** The comment of each change that a device refuses. */
  static final String REFUSED = "refused";

  private static final String OWNED = "/interfaces/interface[name=owned]/description";
  private static final String OVERWRITTEN = "/system/hostname";
  private static final String INTENDED = "intended";

  private record Added(DeviceRecorder on, String path) {}

  private final List<DeviceRecorder> devices;
  private final DeviceRecorder accepting;
  private final DeviceRecorder refusing;
  private final Nodes nodes;
  private final Client client;
  private final Random random;
  private final List<Added> added = new ArrayList<>();
  private String overwritten = "";
  private long refused;
  private int aborts;

  /**
   * @param accepting a persistent device with arbitration
   * @param refusing a device that must not be healed, because that would end its refusals
   */
  HandEdits(
      List<DeviceRecorder> devices,
      DeviceRecorder accepting,
      DeviceRecorder refusing,
      Nodes nodes,
      Client client,
      Random random) {
    this.devices = devices;
    this.accepting = accepting;
    this.refusing = refusing;
    this.nodes = nodes;
    this.client = client;
    this.random = random;
    refusing.device.refuse(Refusal.ALWAYS.onlyTouching(OVERWRITTEN));
    nodes.shell().ok("set --target '*' --update '" + OWNED + "=" + INTENDED + "'");
  }

  /** Changes a value of Lockstep's on one device, and adds a value beside them on another. */
  void edit() {
    pick(devices).device.change(OWNED, "by hand");
    DeviceRecorder lasting = pick(devices.stream().filter(device -> device.persistent).toList());
    String path = "/interfaces/interface[name=hand" + added.size() + "]/description";
    lasting.device.change(path, "by hand");
    added.add(new Added(lasting, path));
  }

  /** Commits a change that overwrites a fresh hand edit on one device, and that another refuses. */
  void overwriteAndAbort() throws InterruptedException {
    overwritten = "by-hand-" + ++aborts;
    accepting.device.change(OVERWRITTEN, overwritten);
    refused =
        client
            .write(
                TransactionServiceGrpc.getChangeMethod(),
                ChangeRequest.newBuilder()
                    .addChanges(
                        TargetEdits.newBuilder()
                            .addTargets(accepting.target)
                            .addTargets(refusing.target)
                            .addEdits(Edit.newBuilder().setPath(OVERWRITTEN).setText(REFUSED)))
                    .setOptions(
                        TransactionOptions.newBuilder()
                            .setComment(REFUSED)
                            .setWait(TransactionOptions.Wait.COMMITTED))
                    .build())
            .getIndex();
  }

  /** Waits until the latest refused change has ended, and the hand edit under it is back. */
  void awaitUndo() {
    nodes.eventually(
        () -> {
          assertThat(nodes.shell().json("tx show " + refused).get("status").asText())
              .isEqualTo("ABORTED");
          assertThat(accepting.device.value(OVERWRITTEN)).contains(overwritten);
        });
  }

  /** Call when all else has been checked, because a repair would hide lost writes. */
  void checkAndRepair() {
    assertThat(added)
        .allSatisfy(value -> assertThat(value.on.device.value(value.path)).contains("by hand"));
    // A restart may have undone the earlier edits.
    accepting.device.change(OWNED, "by hand");
    List<String> edited =
        devices.stream()
            .filter(recorder -> !recorder.device.value(OWNED).orElseThrow().equals(INTENDED))
            .map(recorder -> recorder.target)
            .toList();
    Shell shell = nodes.shell();
    assertThat(shell.run("drift --format json").exits(5).json())
        .filteredOn(drift -> drift.get("path").asText().equals(OWNED))
        .map(drift -> drift.get("target").asText())
        .containsExactlyInAnyOrderElementsOf(edited);
    shell.ok("drift --repair");
    assertThat(devices)
        .allSatisfy(recorder -> assertThat(recorder.device.value(OWNED)).contains(INTENDED));
  }

  @Override
  public String toString() {
    return "%d hand edits, %d of them under a change that aborted"
        .formatted(2 * added.size() + aborts, aborts);
  }

  private DeviceRecorder pick(List<DeviceRecorder> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
