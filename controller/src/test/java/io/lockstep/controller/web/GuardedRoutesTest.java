package io.lockstep.controller.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.net.HostAndPort;
import io.grpc.Grpc;
import io.grpc.TlsChannelCredentials;
import io.lockstep.controller.Api;
import io.lockstep.controller.Http;
import io.lockstep.controller.LocalCluster;
import io.lockstep.controller.node.Controller;
import io.lockstep.controller.node.NodeOptions;
import io.lockstep.controller.security.SecurityOptions;
import io.lockstep.controller.security.authentication.PasswordHash;
import io.lockstep.controller.security.authentication.UserAccount;
import io.lockstep.controller.security.authentication.UsersFile;
import io.lockstep.controller.security.authorization.AccessRule;
import io.lockstep.controller.security.authorization.Grant;
import io.lockstep.controller.security.authorization.Role;
import io.lockstep.controller.security.authorization.TargetPermissions;
import io.lockstep.controller.security.tls.CertificateAuthority;
import io.lockstep.controller.security.tls.KeyAndChain;
import io.lockstep.controller.security.tls.Pem;
import io.lockstep.simulator.Fleet;
import io.netty.handler.ssl.JdkSslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslProvider;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** The HTTP side of a node that has TLS and users. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Tag("integration")
class GuardedRoutesTest {
  private static final Duration LIFETIME = Duration.ofDays(1);
  private static final String PASSWORD = "open sesame";

  private final CertificateAuthority authority = CertificateAuthority.create(LIFETIME);
  private LocalCluster cluster;
  private Fleet fleet;
  private Http stranger;
  private long change;

  @BeforeAll
  void start(@TempDir Path folder) throws IOException {
    KeyAndChain own = authority.node("n1", List.of("127.0.0.1"), LIFETIME);
    Path ca = Files.writeString(folder.resolve("ca"), Pem.of(authority.own().certificate()));
    List<UserAccount> users =
        List.of(
            account("admin", Grant.everywhere(Role.ADMIN)),
            account("reader", Grant.everywhere(Role.READER)),
            account(
                "local",
                new Grant(Role.READER, List.of("device-1"), Map.of(), List.of("/system"))));
    SecurityOptions security =
        new SecurityOptions()
            .tls(
                Files.writeString(folder.resolve("certificate"), Pem.of(own.certificate())),
                Files.writeString(folder.resolve("key"), Pem.of(own.key())))
            .authority(ca)
            .users(Files.writeString(folder.resolve("users"), UsersFile.format(users)));
    cluster = LocalCluster.start(folder, 1, options -> options.security(security));
    fleet = Fleet.start(2);
    stranger = client(SslContextBuilder.forClient());

    var tls = TlsChannelCredentials.newBuilder().trustManager(ca.toFile()).build();
    try (Api admin =
        new Api(Grpc.newChannelBuilder(cluster.address("n1"), tls).build())
            .with("username", "admin")
            .with("password", PASSWORD)) {
      admin.add(fleet);
      change =
          admin
              .change(
                  "*",
                  "/system/motd=welcome",
                  "/system/users/user[name=ops]/password=marmalade",
                  "/vlans/vlan[id=7]/name=payroll")
              .getIndex();
      admin.change("device-2", "/system/hostname=other");
    }
    fleet.device(0).change("/system/users/user[name=ops]/password", "marmalade2");
    fleet.device(0).change("/vlans/vlan[id=7]/name", "payroll2");
  }

  @AfterAll
  void stop() {
    cluster.close();
    fleet.close();
  }

  @Test
  void everyRouteButTheProbesNeedsCredentials() {
    Map<String, AccessRule> routes = cluster.node("n1").routes();
    assertThat(routes).containsKeys("/", "/metrics", "/data/live");
    routes.forEach(
        (path, rule) -> {
          var answer = stranger.get(path);
          if (path.equals("/healthz") || path.equals("/readyz")) {
            assertThat(answer.statusCode()).as(path).isEqualTo(200);
          } else {
            assertThat(rule).as(path).isNotEqualTo(AccessRule.OPEN);
            assertThat(answer.statusCode()).as(path).isEqualTo(401);
            assertThat(answer.headers().firstValue("WWW-Authenticate"))
                .get()
                .asString()
                .startsWith("Basic");
          }
        });
    assertThat(as("reader", "a guess").get("/").statusCode()).isEqualTo(401);
  }

  @Test
  void servesNoPlainText() {
    assertThatThrownBy(() -> Http.at(stranger.url().replace("https:", "http:")).get("/healthz"))
        .isInstanceOf(UncheckedIOException.class);
  }

  @Test
  void aCertificateStandsForItsUser() throws IOException {
    KeyAndChain holder = authority.client("reader", LIFETIME);
    assertThat(
            client(SslContextBuilder.forClient().keyManager(holder.key(), holder.certificate()))
                .metrics())
        .containsKey("lockstep_ready");
  }

  @Test
  void anAdminSeesSecretsAndAReaderTheirMask() {
    for (String path : values()) {
      assertThat(as("admin", PASSWORD).body(path)).contains("marmalade", "payroll");
      assertThat(as("reader", PASSWORD).body(path))
          .contains(TargetPermissions.MASK, "payroll")
          .doesNotContain("marmalade");
    }
  }

  @Test
  void aLimitedReaderSeesOnlyTheirTargetsAndPaths() {
    Http local = as("local", PASSWORD);
    for (String path : values()) {
      assertThat(local.body(path))
          .contains("/system/")
          .doesNotContain("marmalade", "payroll", "device-2");
    }
    for (String path :
        List.of("/data/live", "/data/transactions?limit=50", "/data/target?name=device-1")) {
      assertThat(local.body(path))
          .contains("device-1")
          .doesNotContain("device-2", "\"targets\":2,\"waiting\"");
    }
    assertThat(local.body("/data/transactions?limit=50&search=device-2")).contains("\"items\":[]");
    for (String path :
        List.of(
            "/metrics",
            "/data/target?name=device-2",
            "/data/configuration?name=device-2",
            "/data/drift?name=device-2",
            "/data/transaction?index=" + (change + 1))) {
      assertThat(local.get(path).statusCode()).as(path).isEqualTo(403);
    }
  }

  @Test
  void anotherUsersTokenTellsNothing() {
    String token =
        as("reader", PASSWORD).body("/data/live").replaceFirst(".*\"token\":\"([^\"]+)\".*", "$1");
    assertThat(as("local", PASSWORD).body("/data/live?since=" + token))
        .contains("\"whole\":true")
        .doesNotContain("device-2");
  }

  @Test
  void anUnguardedNodeKeepsHttpOnLoopback(@TempDir Path folder) {
    assertThatThrownBy(
            () ->
                Controller.start(new NodeOptions(folder).http(HostAndPort.fromParts("0.0.0.0", 0))))
        .hasMessageContainingAll("--http", "not loopback");
  }

  /** The routes that show configuration values. */
  private List<String> values() {
    return List.of(
        "/data/transaction?index=" + change,
        "/data/configuration?name=device-1",
        "/data/drift?name=device-1");
  }

  private Http as(String user, String password) {
    return stranger.with(
        "Authorization",
        "Basic " + Base64.getEncoder().encodeToString((user + ":" + password).getBytes(UTF_8)));
  }

  private Http client(SslContextBuilder tls) throws IOException {
    var context =
        (JdkSslContext)
            tls.sslProvider(SslProvider.JDK).trustManager(authority.own().certificate()).build();
    return Http.at(cluster.node("n1").url(), context.context());
  }

  private static UserAccount account(String name, Grant grant) {
    return new UserAccount(name, PasswordHash.of(PASSWORD, 1_000), List.of(grant));
  }
}
