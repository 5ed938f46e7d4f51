package io.lockstep.cli.client;

import static io.lockstep.controller.LocalCluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import io.grpc.stub.StreamObserver;
import io.lockstep.api.v1.BackupChunk;
import io.lockstep.api.v1.BackupRequest;
import io.lockstep.api.v1.ChangeRequest;
import io.lockstep.api.v1.ClusterServiceGrpc;
import io.lockstep.api.v1.Transaction;
import io.lockstep.api.v1.TransactionServiceGrpc;
import io.lockstep.api.v1.TransactionStatus;
import io.lockstep.cli.Shell;
import io.lockstep.controller.Ports;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.function.BiConsumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** How commands meet nodes that fail in ways which a real one does only now and then. */
class ClientTest {
  private static final Path RELEASED_BACKUP =
      Path.of("src/test/resources/format-1/lockstep.backup");
  private static final MethodDescriptor<ChangeRequest, Transaction> CHANGE =
      TransactionServiceGrpc.getChangeMethod();
  private static final String SET = "set --target a --update /b=c";
  private static final Status NO_LEADER = Status.UNAVAILABLE.withDescription("no leader");
  private static final Transaction APPLIED =
      Transaction.newBuilder()
          .setIndex(7)
          .setStatus(TransactionStatus.APPLIED)
          .setFinished(com.google.protobuf.Timestamp.newBuilder().setSeconds(1))
          .build();

  @TempDir Path folder;

  @Test
  void aWriteKeepsItsKeyFromNodeToNode() throws IOException {
    try (ServerSocket frozen = new ServerSocket(0, 5, InetAddress.getLoopbackAddress());
        ScriptedNode failing = ScriptedNode.failing(CHANGE, NO_LEADER);
        ScriptedNode working = ScriptedNode.answering(CHANGE, APPLIED)) {
      String nodes =
          String.join(
              ",",
              Ports.freeAddress(),
              "127.0.0.1:" + frozen.getLocalPort(),
              failing.address(),
              working.address());
      assertThat(Shell.at(nodes).json(SET).get("index").intValue()).isEqualTo(7);
      assertThat(working.header("idempotency-key"))
          .singleElement()
          .isIn(failing.header("idempotency-key"))
          .isNotEqualTo("");
    }
  }

  @Test
  void aRefusalIsNotTriedAgain() throws IOException {
    try (ScriptedNode node =
        ScriptedNode.failing(CHANGE, Status.INVALID_ARGUMENT.withDescription("a: no\033[2J"))) {
      assertThat(Shell.at(node.address()).fails(1, SET)).isEqualTo("error: a: no\\u001b[2J");
      assertThat(node.headers).hasSize(1);
    }
  }

  @Test
  void overloadRefusesAFirstTryButSettlesNoEarlierOne() throws IOException {
    try (ScriptedNode failing = ScriptedNode.failing(CHANGE, NO_LEADER);
        ScriptedNode full = ScriptedNode.failing(CHANGE, Status.RESOURCE_EXHAUSTED);
        ScriptedNode working = ScriptedNode.answering(CHANGE, APPLIED)) {
      Shell.at(full.address()).fails(1, SET);

      String nodes = String.join(",", failing.address(), full.address(), working.address());
      assertThat(Shell.at(nodes).json(SET).get("index").intValue()).isEqualTo(7);
    }
  }

  @Test
  void aWriteThatWasSentIsUnknownAndOneThatWasNotIsUnreachable() throws IOException {
    String nobody = Ports.freeAddress();
    eventually(
        () ->
            assertThat(Shell.at(nobody).fails(3, SET + " --timeout 100ms"))
                .isEqualTo("error: cannot reach the cluster (" + nobody + ": connection refused)"));
    try (ScriptedNode node = ScriptedNode.failing(CHANGE, NO_LEADER)) {
      Shell shell = Shell.at(node.address()).with("LOCKSTEP_TIMEOUT", "500ms");
      eventually(
          () -> {
            node.headers.clear();
            String error = shell.fails(4, SET);
            assertThat(node.header("idempotency-key"))
                .isNotEmpty()
                .allMatch(key -> error.endsWith("--idempotency-key " + key));
            assertThat(error).contains("no leader");
          });
      shell.fails(3, SET + " --dry-run");
    }
  }

  @Test
  void credentialsComeFromOptionsThenFromTheEnvironment() throws IOException {
    Path secret = Files.writeString(folder.resolve("secret"), "from-file\r\n");
    try (ScriptedNode node = ScriptedNode.answering(CHANGE, APPLIED)) {
      Shell shell =
          Shell.at(node.address())
              .with("LOCKSTEP_USERNAME", "ann")
              .with("LOCKSTEP_PASSWORD", "from-env");
      shell.ok(SET);
      shell.ok(SET + " -u bob --password-file " + secret);
      shell.ok(SET + " --token-file " + secret);
      shell.with("LOCKSTEP_PASSWORD", "ä").ok(SET);
      assertThat(node.header("username")).containsExactly("ann", "bob", "", "");
      assertThat(node.header("password")).containsExactly("from-env", "from-file", "", "");
      assertThat(node.header("authorization"))
          .containsExactly("", "", "Bearer from-file", "Basic YW5uOsOk");
      shell.with("LOCKSTEP_TOKEN", "t").fails(2, SET);
      Shell.at(node.address()).fails(2, SET + " -u ann");
    }
  }

  @Test
  void mistakesInTheConnectionAreNamed() throws IOException {
    try (ScriptedNode node = ScriptedNode.answering(CHANGE, APPLIED)) {
      Shell shell = Shell.at(node.address());
      Path junk = Files.writeString(folder.resolve("ca.pem"), "junk");
      assertThat(shell.fails(1, SET + " --tls-ca " + junk))
          .isEqualTo("error: " + junk + ": holds no certificate in PEM");
      assertThat(shell.fails(2, SET + " --tls-cert " + junk)).contains("go together");
      assertThat(shell.fails(2, SET + " -a localhost")).contains("not HOST:PORT");
      assertThat(shell.fails(2, SET + " --format yaml")).contains("neither text nor json");
      // Only the plainest spellings count as loopback, so this one stands for another host.
      String elsewhere = node.address().replace("127.0.0.1", "[::ffff:127.0.0.1]");
      assertThat(shell.with("LOCKSTEP_TOKEN", "t").fails(2, SET + " -a " + elsewhere))
          .contains("in plain text");
      assertThat(node.headers).isEmpty();
    }
  }

  @Test
  void aBackupThatBreaksStartsAnewAndOneThatFailsLeavesTheOldFile() throws IOException {
    MethodDescriptor<BackupRequest, BackupChunk> backup = ClusterServiceGrpc.getBackupMethod();
    Path file = folder.resolve("backup");
    try (ScriptedNode breaking = new ScriptedNode(backup, halfThen(NO_LEADER));
        ScriptedNode broken = new ScriptedNode(backup, halfThen(Status.DATA_LOSS));
        ScriptedNode working = ScriptedNode.answering(backup, chunk("whole"))) {
      Shell.at(breaking.address() + "," + working.address()).ok("cluster backup " + file);
      assertThat(file).hasContent("whole");
      assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
          .isEqualTo("rw-------");
      Files.copy(RELEASED_BACKUP, file, StandardCopyOption.REPLACE_EXISTING);
      assertThat(Shell.at(broken.address()).fails(1, "cluster backup " + file))
          .doesNotContain("not a backup");
      assertThat(file).hasSameBinaryContentAs(RELEASED_BACKUP);
      assertThat(folder.toFile().list()).containsExactly("backup");
    }
  }

  @Test
  void aBackupReplacesOnlyABackupOrAnEmptyFile() throws IOException {
    try (ScriptedNode node =
        ScriptedNode.answering(ClusterServiceGrpc.getBackupMethod(), chunk("new"))) {
      Shell shell = Shell.at(node.address());
      Path users = Files.writeString(folder.resolve("users.json"), "{\"users\": []}");
      assertThat(shell.fails(1, "cluster backup " + users)).contains("is not a backup");
      assertThat(users).hasContent("{\"users\": []}");
      for (Path file :
          List.of(
              Files.createFile(folder.resolve("empty")),
              Files.copy(RELEASED_BACKUP, folder.resolve("old")))) {
        shell.ok("cluster backup " + file);
        assertThat(file).hasContent("new");
      }
    }
  }

  private static BiConsumer<BackupRequest, StreamObserver<BackupChunk>> halfThen(Status status) {
    return (request, out) -> {
      out.onNext(chunk("the first half"));
      out.onError(status.asException());
    };
  }

  private static BackupChunk chunk(String text) {
    return BackupChunk.newBuilder().setData(ByteString.copyFromUtf8(text)).build();
  }
}
