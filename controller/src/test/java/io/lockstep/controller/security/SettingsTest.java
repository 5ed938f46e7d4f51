package io.lockstep.controller.security;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.net.HostAndPort;
import io.grpc.Status;
import io.lockstep.api.log.PeerServiceGrpc;
import io.lockstep.api.log.ProgressRequest;
import io.lockstep.controller.Api;
import io.lockstep.controller.LocalCluster;
import io.lockstep.controller.node.Controller;
import io.lockstep.controller.node.NodeOptions;
import io.lockstep.controller.security.authentication.OidcSettings;
import io.lockstep.controller.security.authentication.PasswordHash;
import io.lockstep.controller.security.authentication.UserAccount;
import io.lockstep.controller.security.authentication.UserDirectory;
import io.lockstep.controller.security.authentication.UsersFile;
import io.lockstep.controller.security.authorization.Grant;
import io.lockstep.controller.security.authorization.Role;
import io.lockstep.controller.security.files.SecretReader;
import io.lockstep.controller.security.tls.Pem;
import io.lockstep.model.BadInput;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The files and flags that a node's security is made from. */
@Tag("integration")
class SettingsTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          {'name':'a','grants':[{'role':'writer','path':['/x']}]}      | "path" is not known here
          {'name':'a','grants':[{'role':'writer','targets':[]}]}       | targets is empty
          {'name':'a','grants':[{'role':'writer','labels':{}}]}        | labels is empty
          {'name':'a','grants':[{'role':'writer','paths':['']}]}       | path is empty
          {'name':'a','grants':[{'role':'writer','paths':['/a[b']}]}   | is no path
          {'name':'a','grants':[{'role':'admin','paths':['/a']}]}      | an admin manages whole targets
          {'name':'a','grants':[{'role':'reader','role':'admin'}]}     | a member twice
          {'name':'a','grants':[{'targets':['x']}]}                    | is no role
          {'name':'a','password':'hunter2'}                            | must be a hash
          {'name':'a','password':hunter2}                              | not JSON
          {'name':'a'},{'name':'a'}                                    | is there twice
          {'name':'drift check'}                                       | cannot name a user
          """)
  void aUsersFileThatMightNotMeanWhatItSaysIsRefused(String users, String reason) {
    String text = ("{'users':[\n" + users + "]}").replace('\'', '"');

    assertThatThrownBy(() -> UsersFile.parse(Path.of("users.json"), text))
        .hasMessageStartingWith("users.json:2: ")
        .hasMessageContaining(reason)
        .hasMessageNotContaining("hunter");
  }

  @Test
  void usersSurviveBeingWrittenAndABrokenFileLeavesThemInForce() throws Exception {
    Grant grant =
        new Grant(Role.WRITER, List.of("a*", "b"), Map.of("k", "v"), List.of("/x[y=\"z\"]"));
    UserAccount alice = new UserAccount("alice", PasswordHash.of("secret", 10), List.of(grant));
    Path file = Files.writeString(folder.resolve("users.json"), UsersFile.format(List.of(alice)));
    UserDirectory users = new UserDirectory(file);
    Files.writeString(file, "{\"users\": [");
    users.refresh();

    assertThat(users.account("alice")).isEqualTo(alice);
  }

  @Test
  void aNodeRefusesToListenBeyondLoopbackUnprotected() {
    HostAndPort everywhere = HostAndPort.fromParts("0.0.0.0", 0);
    TestCredentials keys = new TestCredentials(folder);

    assertRefused(
        node().listen(everywhere), "--listen is on 0.0.0.0", "TLS", "authentication", "--insecure");
    assertRefused(node().http(everywhere), "--http is on 0.0.0.0");
    assertRefused(node().peers(Map.of("n1", "0.0.0.0:0")), "--peers is on 0.0.0.0");
    assertRefused(
        node().listen(everywhere).security(keys.options().authority(null).users(null)),
        "needs authentication");
    assertRefused(
        node().listen(everywhere).security(keys.options().authority(null).tls(null, null)),
        "needs TLS");
    assertThat(folder.resolve("data")).doesNotExist();
  }

  @Test
  void itDoesWithTlsAndAuthenticationOrWhenToldTo() throws BadInput {
    for (SecurityOptions options :
        List.of(new TestCredentials(folder).options(), new SecurityOptions().insecure(true))) {
      try (Security security = new Security(options, Thread::new)) {
        Assertions.assertDoesNotThrow(() -> security.requireSafe("--listen", "0.0.0.0"));
      }
    }
  }

  @Test
  void settingsThatCannotWorkAreNamed() {
    TestCredentials keys = new TestCredentials(folder);
    Map<String, String> two = Map.of("n1", "127.0.0.1:1", "n2", "127.0.0.1:2");

    assertRefused(
        node().peers(two).security(keys.options().authority(null)),
        "needs --tls-cert, --tls-key and --tls-ca");
    assertRefused(
        node()
            .security(
                keys.options()
                    .oidc(new OidcSettings("http://192.0.2.1", "a", null, "sub", "groups"))),
        "https");
    keys.write("node.key", Pem.of(keys.authority.own().key()));
    assertRefused(node().security(keys.options()), "node.key is not the key of");
    keys.install(keys.authority.node("n1", List.of(), Duration.ofMinutes(-1)));
    assertRefused(node().security(keys.options()), "node.pem: the certificate is valid only from");
  }

  @Test
  void withUsersAndNoTlsTheNodesOwnPortsAreNoWayAround() {
    SecurityOptions users =
        new TestCredentials(folder).options().authority(null).tls(null, null).insecure(true);
    try (LocalCluster cluster = LocalCluster.start(folder, 1, options -> options.security(users));
        Api log = Api.at(cluster.node("n1").backend().node().log().members().get("n1"))) {
      assertThat(TestCredentials.as(cluster.api(), "root").allTargets()).isEmpty();
      SecuredNode.denied(
          () ->
              PeerServiceGrpc.newBlockingStub(cluster.api().channel())
                  .getProgress(ProgressRequest.getDefaultInstance()));
      SecuredNode.refused(Status.Code.UNAVAILABLE, log::allTargets);
    }
  }

  @Test
  void secretsComeOnlyFromThePlacesThatAreAllowed() throws Exception {
    Path allowed = Files.createDirectory(folder.resolve("secrets"));
    Path outside = Files.writeString(folder.resolve("secrets-of-others"), "no");
    Path own = Files.writeString(allowed.resolve("node.key"), "no");
    Files.writeString(allowed.resolve("leaf"), "yes");
    Files.createSymbolicLink(allowed.resolve("link"), outside);
    Files.write(allowed.resolve("huge"), new byte[SecretReader.MAX_BYTES + 1]);
    SecretReader places =
        new SecretReader(
            List.of(allowed),
            List.of("DEVICE_"),
            List.of(own),
            Map.of("DEVICE_A", "yes", "OTHER", "no"));

    for (String reference :
        List.of("file:leaf", "file:" + allowed.resolve("leaf"), "env:DEVICE_A")) {
      assertThat(places.read(reference)).asString(UTF_8).isEqualTo("yes");
    }
    for (String reference :
        List.of(
            "file:" + outside,
            "file:../secrets-of-others",
            "file:link",
            "file:node.key",
            "file:missing",
            "file:.",
            "env:OTHER")) {
      assertThatThrownBy(() -> places.read(reference)).hasMessageContaining("allows");
    }
    assertThatThrownBy(() -> places.read("file:huge")).hasMessageContaining("limit of 1 MiB");
  }

  private NodeOptions node() {
    return new NodeOptions(folder.resolve("data"));
  }

  private static void assertRefused(NodeOptions options, String... words) {
    assertThatThrownBy(() -> Controller.start(options).close())
        .isInstanceOf(BadInput.class)
        .hasMessageContainingAll(words);
  }
}
