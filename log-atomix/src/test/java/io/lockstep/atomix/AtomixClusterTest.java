package io.lockstep.atomix;

import static io.lockstep.controller.LocalCluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lockstep.api.v1.BackupRequest;
import io.lockstep.api.v1.ResumeRequest;
import io.lockstep.controller.Api;
import io.lockstep.controller.LocalCluster;
import io.lockstep.controller.node.BackupRestore;
import io.lockstep.controller.node.Controller;
import io.lockstep.controller.node.LargeRestore;
import io.lockstep.controller.security.SecurityOptions;
import io.lockstep.controller.security.tls.CertificateAuthority;
import io.lockstep.controller.security.tls.KeyAndChain;
import io.lockstep.controller.security.tls.Pem;
import io.lockstep.simulator.Device;
import io.lockstep.simulator.Fleet;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Whole nodes on Atomix. */
@Tag("integration")
@Tag("long")
class AtomixClusterTest {
  private static final String HOSTNAME = "/system/hostname";

  @TempDir Path folder;

  @Test
  void aClusterGoesOnWithoutItsLeaderAndAnyNodeReadsTheLatest() throws IOException {
    try (Fleet fleet = Fleet.start(1);
        LocalCluster cluster = LocalCluster.start(folder, 3, node -> node.engine("atomix"))) {
      Device device = fleet.device(0);
      String name = Api.spec(device).getName();
      eventually(() -> assertThatCode(() -> cluster.api().add(fleet)).doesNotThrowAnyException());

      cluster.kill(cluster.leader());
      eventually(
          () ->
              assertThatCode(() -> cluster.api().set(name, HOSTNAME + "=after"))
                  .doesNotThrowAnyException());

      assertThat(device.json()).contains("after");
      for (String id : cluster.ids()) {
        assertThat(cluster.api(id).get(name, HOSTNAME)).isEqualTo("\"after\"");
      }
    }
  }

  @Test
  void nodesFormAClusterOverTlsAndLeaveOutOneWithout() throws IOException {
    CertificateAuthority authority = CertificateAuthority.create(Duration.ofDays(1));
    KeyAndChain own = authority.node("any", List.of("127.0.0.1"), Duration.ofDays(1));
    SecurityOptions tls =
        new SecurityOptions()
            .tls(
                Files.writeString(folder.resolve("node.pem"), Pem.of(own.certificate())),
                Files.writeString(folder.resolve("node.key"), Pem.of(own.key())))
            .authority(
                Files.writeString(folder.resolve("ca.pem"), Pem.of(authority.own().certificate())));

    try (LocalCluster cluster = LocalCluster.planned(folder, 3, node -> node.engine("atomix"))) {
      Controller plain = cluster.start("n3");
      List<Controller> secured =
          Stream.of("n1", "n2").map(id -> cluster.start(id, node -> node.security(tls))).toList();

      eventually(() -> assertThat(secured).allMatch(Controller::isReady));
      assertThat(plain.backend().state().isCreated()).isFalse();
    }
  }

  @ParameterizedTest
  @CsvSource({"ratis, atomix", "atomix, ratis"})
  void aBackupMovesToTheOtherEngineAndAFolderDoesNot(String from, String to) throws IOException {
    Path backup = folder.resolve("backup");
    try (Fleet fleet = Fleet.start(1)) {
      String name = Api.spec(fleet.device(0)).getName();
      long index;
      try (LocalCluster old =
              LocalCluster.start(folder.resolve("old"), 1, node -> node.engine(from));
          OutputStream out = Files.newOutputStream(backup)) {
        old.api().add(fleet);
        index = old.api().set(name, HOSTNAME + "=kept");
        for (var parts = old.api().cluster().backup(BackupRequest.getDefaultInstance());
            parts.hasNext(); ) {
          parts.next().getData().writeTo(out);
        }
      }
      try (LocalCluster same =
          LocalCluster.planned(folder.resolve("old"), 1, node -> node.engine(to))) {
        assertThatThrownBy(() -> same.start("n1"))
            .hasMessageContaining("is of the engine " + from + ", not " + to);
      }

      try (LocalCluster fresh =
          LocalCluster.planned(folder.resolve("new"), 1, node -> node.engine(to))) {
        BackupRestore.restore(backup, fresh.data("n1"));
        fresh.startAll();
        assertThat(fresh.api().get(name, HOSTNAME)).isEqualTo("\"kept\"");
        fresh.api().cluster().resume(ResumeRequest.getDefaultInstance());
        assertThat(fresh.api().set(name, HOSTNAME + "=moved")).isEqualTo(index + 1);
        assertThat(fleet.device(0).json()).contains("moved");
      }
    }
  }

  /** {@code -Drestore.mib} sets the size, and the heap must hold three times as much. */
  @Test
  @Timeout(value = 1, unit = TimeUnit.HOURS)
  void aBackupOfManyFramesIsRestored() throws IOException {
    LargeRestore.check(folder, "atomix", Long.getLong("restore.mib", 2) << 20);
  }
}
