package io.lockstep.cli.deploy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import com.google.common.collect.Streams;
import io.lockstep.cli.Shell;
import io.lockstep.controller.Http;
import io.lockstep.controller.LocalCluster;
import io.lockstep.controller.security.authentication.PasswordHash;
import io.lockstep.controller.security.authentication.UserAccount;
import io.lockstep.controller.security.authentication.UsersFile;
import io.lockstep.controller.security.authorization.Grant;
import io.lockstep.controller.security.authorization.Role;
import io.lockstep.controller.security.tls.CertificateAuthority;
import io.lockstep.controller.security.tls.KeyAndChain;
import io.lockstep.controller.security.tls.Pem;
import io.lockstep.simulator.Fleet;
import io.netty.handler.ssl.JdkSslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslProvider;
import java.io.IOException;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.snakeyaml.engine.v2.api.Load;
import org.snakeyaml.engine.v2.api.LoadSettings;

/** Starts real processes from the command lines in deploy/, and holds its other names to them. */
@Tag("integration")
class DeployTest {
  private static final Duration LIFETIME = Duration.ofDays(1);
  private static final int GRPC = 9339;
  private static final int HTTP = 8080;
  private static final Pattern METRIC = Pattern.compile("\\b(lockstep|jvm|process)_[a-z][a-z_]+");

  private final CertificateAuthority authority = CertificateAuthority.create(LIFETIME);
  private LoopbackHosts loopback;

  @BeforeEach
  void open(@TempDir Path folder) {
    loopback = new LoopbackHosts(folder);
  }

  @AfterEach
  void close() {
    loopback.close();
  }

  @Test
  @Tag("long")
  void composeStartsAClusterWithItsFleet() throws IOException {
    JsonNode services = yaml("deploy/compose.yaml").get(0).get("services");
    List<String> nodes = List.of("n1", "n2", "n3");
    for (String host : List.of("n1", "n2", "n3", "fleet")) {
      loopback.start(host, words(services.get(host).get("command").asText()));
      assertThat(texts(services.get(host).get("ports")))
          .allMatch(port -> port.startsWith("127.0.0.1:"));
    }
    Shell shell = Shell.at(loopback.address("n2", GRPC));
    // It shares the fleet's volume, and Compose starts it again until it succeeds.
    String register =
        String.join(" ", loopback.moved("fleet", words(services.at("/register/command").asText())));
    soon(() -> shell.ok(register));
    assertThat(shell.json("set --target * --update /system/motd=hello").get("targets")).hasSize(20);
    assertThat(shell.json("cluster status").get("nodes").findValuesAsText("id")).isEqualTo(nodes);

    Set<String> served =
        Http.at("http://" + loopback.address("n1", HTTP)).metrics().keySet().stream()
            .map(series -> series.replaceFirst("\\{.*", ""))
            .collect(Collectors.toSet());
    assertThat(served)
        .containsAll(metricsIn("deploy/monitoring/alerts.yaml"))
        .containsAll(metricsIn("deploy/monitoring/grafana.json"));
    assertThat(metricsIn("docs/monitoring.md"))
        .containsAll(
            served.stream()
                .filter(name -> name.startsWith("lockstep_"))
                .map(name -> name.replaceFirst("_(bucket|count|sum|max)$", ""))
                .toList());
  }

  @Test
  @Tag("long")
  void theStatefulSetStartsAClusterWithTlsAndPassesItsProbes() throws IOException {
    JsonNode set =
        yaml("deploy/kubernetes/lockstep.yaml").stream()
            .filter(each -> each.get("kind").asText().equals("StatefulSet"))
            .findFirst()
            .orElseThrow();
    JsonNode container = set.at("/spec/template/spec/containers/0");
    String domain = set.at("/spec/serviceName").asText() + ".lab.svc.cluster.local";
    assertThat(container.at("/env/2/value").asText().replace("$(NAMESPACE)", "lab"))
        .isEqualTo(domain);
    KeyAndChain shared = authority.node("lockstep", List.of("127.0.0.1"), LIFETIME);
    List<String> hosts = new ArrayList<>();
    for (int i = 0; i < set.at("/spec/replicas").asInt(); i++) {
      String pod = set.at("/metadata/name").asText() + "-" + i;
      String host = pod + "." + domain;
      provide(host, shared, "tls/tls.crt", "tls/tls.key", "tls/ca.crt", "users/users.json");
      loopback.start(
          host,
          texts(container.get("args")).stream()
              .map(word -> word.replace("$(POD)", pod).replace("$(DOMAIN)", domain))
              .toList());
      hosts.add(host);
    }

    var tls =
        (JdkSslContext)
            SslContextBuilder.forClient()
                .sslProvider(SslProvider.JDK)
                .trustManager(authority.own().certificate())
                .build();
    assertThat(container.findValues("httpGet")).hasSize(3);
    for (String host : hosts) {
      for (JsonNode probe : container.findValues("httpGet")) {
        String url =
            probe.get("scheme").asText()
                + "://"
                + loopback.address(host, port(container, probe.get("port")));
        Http kubelet = Http.at(url, tls.context());
        soon(() -> kubelet.body(probe.get("path").asText()));
      }
    }
    changesADevice(hosts.get(1), "tls/ca.crt");
    soon(
        () ->
            assertThat(loopback.log(hosts.get(1)).stream().map(Shell::parse))
                .allMatch(
                    line -> line.get("node").asText().equals("lockstep-1") && line.has("time"))
                .anyMatch(
                    line ->
                        line.path("event").asText().equals("transaction_applied")
                            && line.get("transaction").isNumber()
                            && line.get("user").asText().equals("admin")));
  }

  @Test
  @Tag("long")
  void theSystemdUnitStartsAClusterWithTls() throws IOException {
    Properties environment = new Properties();
    environment.load(new StringReader(read("deploy/systemd/lockstep.env")));
    String start =
        read("deploy/systemd/lockstep.service")
            .replace("\\\n", " ")
            .lines()
            .filter(line -> line.startsWith("ExecStart="))
            .findFirst()
            .orElseThrow();
    List<String> hosts = new ArrayList<>();
    for (var peer :
        Splitter.on(',')
            .withKeyValueSeparator('=')
            .split(environment.getProperty("PEERS"))
            .entrySet()) {
      String host = peer.getValue().replaceFirst(":.*", "");
      provide(
          host,
          authority.node(peer.getKey(), List.of("127.0.0.1"), LIFETIME),
          "node.pem",
          "node.key",
          "ca.pem",
          "users.json");
      List<String> line =
          words(
              start
                  .replace("${NODE_ID}", peer.getKey())
                  .replace("${PEERS}", environment.getProperty("PEERS")));
      loopback.start(host, line.subList(1, line.size()));
      hosts.add(host);
    }
    changesADevice(hosts.get(2), "ca.pem");
  }

  @Test
  void theImageIsNotRootAndHoldsTheArchivesProgram() throws IOException {
    assertThat(read("deploy/Dockerfile"))
        .containsPattern("(?m)^USER [1-9]\\d*:")
        .containsPattern("(?m)^FROM [a-z-]+:")
        .contains(
            "COPY bin /opt/lockstep/bin",
            "COPY lib /opt/lockstep/lib",
            "PATH=/opt/lockstep/bin:",
            "ENTRYPOINT [\"lockstep\"]");
  }

  private void changesADevice(String host, String ca) throws IOException {
    Shell admin =
        Shell.at(loopback.address(host, GRPC))
            .with("LOCKSTEP_TLS_CA", loopback.file(host, "/etc/lockstep/" + ca).toString())
            .with("LOCKSTEP_USERNAME", "admin")
            .with("LOCKSTEP_PASSWORD", "open sesame");
    soon(
        () ->
            assertThat(admin.json("cluster status").get("nodes").findValuesAsText("live"))
                .containsExactly("true", "true", "true"));
    try (Fleet fleet = Fleet.start(1)) {
      admin.ok("target add box --model demo --insecure --device " + fleet.device(0).address());
      admin.ok("set --target box --update /system/motd=hello");
      assertThat(fleet.device(0).json()).contains("hello");
    }
  }

  /** What docs/deploy.md has an operator put under /etc/lockstep. */
  private void provide(
      String host, KeyAndChain own, String certificate, String key, String ca, String users)
      throws IOException {
    UserAccount admin =
        new UserAccount(
            "admin", PasswordHash.of("open sesame", 1_000), List.of(Grant.everywhere(Role.ADMIN)));
    Files.writeString(
        loopback.file(host, "/etc/lockstep/" + certificate), Pem.of(own.certificate()));
    Files.writeString(loopback.file(host, "/etc/lockstep/" + key), Pem.of(own.key()));
    Files.writeString(
        loopback.file(host, "/etc/lockstep/" + ca), Pem.of(authority.own().certificate()));
    Files.writeString(
        loopback.file(host, "/etc/lockstep/" + users), UsersFile.format(List.of(admin)));
    Files.createDirectory(loopback.file(host, "/etc/lockstep/devices"));
  }

  private void soon(ThrowingRunnable step) {
    await()
        .atMost(LocalCluster.PATIENCE.multipliedBy(2))
        .pollInterval(Duration.ofMillis(250))
        .pollInSameThread()
        .ignoreExceptionsInstanceOf(UncheckedIOException.class)
        .untilAsserted(
            () -> {
              loopback.requireNoneCrashed();
              step.run();
            });
  }

  private static int port(JsonNode container, JsonNode name) {
    return Streams.stream(container.get("ports"))
        .filter(port -> port.get("name").equals(name))
        .findFirst()
        .orElseThrow()
        .get("containerPort")
        .asInt();
  }

  private static List<String> metricsIn(String file) throws IOException {
    List<String> names = METRIC.matcher(read(file)).results().map(MatchResult::group).toList();
    assertThat(names).isNotEmpty();
    return names;
  }

  private static List<JsonNode> yaml(String file) throws IOException {
    return Streams.stream(new Load(LoadSettings.builder().build()).loadAllFromString(read(file)))
        .map(new ObjectMapper()::<JsonNode>valueToTree)
        .toList();
  }

  private static List<String> texts(JsonNode list) {
    return Streams.stream(list).map(JsonNode::asText).toList();
  }

  private static List<String> words(String line) {
    return Splitter.on(CharMatcher.whitespace()).omitEmptyStrings().splitToList(line);
  }

  private static String read(String file) throws IOException {
    return Files.readString(Shell.PROJECT.resolve(file));
  }
}
