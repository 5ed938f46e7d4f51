package io.lockstep.cli.rollout;

import static io.lockstep.controller.LocalCluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.lockstep.simulator.Device;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A change that makes its device unreachable. The test waits for the device's own timer. */
@Tag("long")
class CutOffTest extends RolloutFixture {
  private static final String SHUT = PORT + "/enabled=false";

  @Test
  void aDeviceWithConfirmedCommitUndoesTheChangeThatCutItOff() {
    shell.ok("target update device-1 --dialect-setting confirmed-commit=on");
    shell.ok("device cut-off * " + SHUT);
    Device first = fleet.device(0);

    String start = "set --target * --update " + SHUT + " --waves 1,100% --wait committed";
    long id =
        shell
            .json(start + " --confirm-within 5s" + CHECKS + " --settle 500ms --soak 1s")
            .get("id")
            .longValue();

    eventually(() -> assertThat(wasSent(first, "enabled")).isTrue());
    eventually(
        () ->
            assertThat(shell.json("rollout show " + id).get("status").asText())
                .isEqualTo("UNDONE"));
    eventually(() -> assertThat(first.isUp()).isTrue());
    assertThat(shell.json("rollout show " + id).at("/failure/cause").asText())
        .isEqualTo("NOT_CONFIRMED");
    assertThat(first.sets())
        .flatMap(set -> set.request().getExtensionList())
        .anyMatch(extension -> extension.getCommit().hasCommit())
        .noneMatch(extension -> extension.getCommit().hasConfirm());
    assertThat(fleet.devices())
        .filteredOn(device -> wasSent(device, "enabled"))
        .containsOnly(first);

    shell.ok("set --target * --update " + MOTD + "=back");
    assertThat(held(MOTD)).containsOnly("back");
    assertThat(held(PORT + "/enabled")).containsOnly("-");
  }
}
