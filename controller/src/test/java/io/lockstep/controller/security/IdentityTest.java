package io.lockstep.controller.security;

import static io.lockstep.controller.LocalCluster.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.jwk.ECKey;
import com.nimbusds.jwt.PlainJWT;
import io.grpc.CallOptions;
import io.grpc.Grpc;
import io.grpc.Status;
import io.grpc.stub.ClientCalls;
import io.lockstep.api.gnmi.SubscriptionList;
import io.lockstep.api.v1.ClusterServiceGrpc;
import io.lockstep.api.v1.GetStatusRequest;
import io.lockstep.controller.Api;
import io.lockstep.controller.security.authentication.OidcSettings;
import io.lockstep.controller.security.authentication.RequestCredentials;
import io.lockstep.controller.security.authorization.AccessDenied;
import io.lockstep.controller.security.authorization.Grant;
import io.lockstep.controller.security.authorization.Role;
import io.lockstep.controller.security.tls.CertificateAuthority;
import io.lockstep.controller.security.tls.KeyAndChain;
import io.lockstep.controller.security.tls.Pem;
import java.io.IOException;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.Date;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;

/** Who gets in, and for how long. */
class IdentityTest extends SecuredNode {
  private static final Status.Code UNAUTHENTICATED = Status.Code.UNAUTHENTICATED;

  private Issuer issuer;

  @Override
  protected void prepare(SecurityOptions options) throws IOException, JOSEException {
    issuer = new Issuer();
    options.oidc(new OidcSettings(issuer.url(), "lockstep", null, "sub", "groups"));
    for (String name : List.of("alice", "zoë", "leaver", "group:netops", "oidc:robot")) {
      keys.add(name, Grant.everywhere(Role.WRITER));
    }
  }

  @AfterAll
  void stopIssuer() {
    issuer.close();
  }

  @Test
  void eachKindOfCredentialsNamesItsUserInTheTransaction() throws Exception {
    add("leaf", "ams");
    String basic =
        Base64.getEncoder()
            .encodeToString(("zoë:" + TestCredentials.password("zoë")).getBytes(UTF_8));

    assertThat(
            Stream.of(
                    as("alice"),
                    stranger.with("authorization", "Basic " + basic),
                    connect(keys.authority.client("alice", TestCredentials.DAY)),
                    bearer(issuer.sign(issuer.claims("robot"))),
                    bearer(
                        issuer.sign(
                            issuer.claims("alice").claim("groups", List.of("x", "netops")))))
                .map(api -> api.change("leaf", "/system/motd=x").getUser()))
        .containsExactly("alice", "zoë", "alice", "oidc:robot", "oidc:alice");
  }

  @Test
  void aWrongPasswordIsRefusedLikeAnUnknownUserAndLoggedWithoutIt() {
    Logger refusals = (Logger) LoggerFactory.getLogger(AccessDenied.class);
    ListAppender<ILoggingEvent> log = new ListAppender<>();
    log.start();
    refusals.addAppender(log);
    refusals.setLevel(Level.WARN);
    refusals.setAdditive(false);
    try {
      Api wrong =
          connect(keys.authority.client("alice", TestCredentials.DAY))
              .with("username", "alice")
              .with("password", "hunter2");

      assertThat(refused(UNAUTHENTICATED, wrong::allTargets))
          .isEqualTo(refused(UNAUTHENTICATED, as("nobody")::allTargets));
      eventually(
          () -> {
            refused(UNAUTHENTICATED, wrong::allTargets);
            assertThat(log.list)
                .extracting(ILoggingEvent::getFormattedMessage)
                .anyMatch(line -> line.startsWith("Refused alice at 127.0.0.1: the username or"));
          });
      assertThat(log.list.toString()).doesNotContain("hunter2", "nobody");
    } finally {
      refusals.detachAppender(log);
      refusals.setLevel(null);
    }
  }

  @Test
  void aCertificateMustBeValidFromTheAuthorityAndOfAUser() {
    refused(
        UNAUTHENTICATED, connect(keys.authority.client("nobody", TestCredentials.DAY))::allTargets);
    refused(
        UNAUTHENTICATED,
        connect(keys.authority.client("group:netops", TestCredentials.DAY))::allTargets);
    refused(
        Status.Code.UNAVAILABLE,
        connect(keys.authority.client("alice", Duration.ofMinutes(-1)))::allTargets);
    refused(
        Status.Code.UNAVAILABLE,
        connect(
                CertificateAuthority.create(TestCredentials.DAY)
                    .client("alice", TestCredentials.DAY))
            ::allTargets);
    try (Api plain = Api.at(node().address())) {
      refused(Status.Code.UNAVAILABLE, plain::allTargets);
    }
  }

  @Test
  void aTokenMustBeSignedByTheIssuerForThisServiceAndUnexpired() throws JOSEException {
    ECKey forged = new ECKey.Builder(Issuer.newKey()).keyID(issuer.key().getKeyID()).build();

    for (String token :
        List.of(
            issuer.sign(issuer.claims("robot").audience("another")),
            issuer.sign(issuer.claims("robot").issuer("https://another.invalid")),
            issuer.sign(
                issuer.claims("robot").expirationTime(Date.from(Instant.now().minusSeconds(120)))),
            issuer.sign(issuer.claims("robot").expirationTime(null)),
            issuer.sign(issuer.claims(null)),
            Issuer.sign(issuer.claims("robot"), forged),
            new PlainJWT(issuer.claims("robot").build()).serialize(),
            "no.token")) {
      refused(UNAUTHENTICATED, bearer(token)::allTargets);
    }
    // A subject is not the user of the same name.
    denied(bearer(issuer.sign(issuer.claims("root")))::allTargets);
  }

  @Test
  void theIssuersKeysCanRotate() throws JOSEException {
    bearer(issuer.sign(issuer.claims("robot"))).allTargets();
    ECKey old = issuer.key();
    issuer.rotate();
    Api fresh = bearer(issuer.sign(issuer.claims("robot")));

    eventually(fresh::allTargets);
    refused(
        UNAUTHENTICATED,
        bearer(Issuer.sign(issuer.claims("robot").jwtID("unseen"), old))::allTargets);
  }

  @Test
  void aUserWhoIsRemovedLosesEvenAnIdleStream() throws Exception {
    add("leaf", "ams");
    Subscription changes =
        new Subscription(as("leaver"), SubscriptionList.Mode.STREAM, "leaf", "/system/motd");
    changes.until("sync");
    keys.remove("leaver");

    assertThat(changes.until("motd")).isEqualTo("end UNAUTHENTICATED\n");
    refused(UNAUTHENTICATED, as("leaver")::allTargets);
  }

  @Test
  void certificatesAreReloadedAndAnOldAuthoritysClientsLoseTheirConnections() {
    CertificateAuthority next = CertificateAuthority.create(TestCredentials.DAY);
    String first = Pem.of(keys.authority.own().certificate());
    KeyAndChain renewed = keys.authority.node("renewed", List.of("127.0.0.1"), TestCredentials.DAY);
    keys.write("ca.pem", first + Pem.of(next.own().certificate()));
    keys.install(renewed);

    eventually(() -> assertThat(shownCertificate()).isEqualTo(renewed.certificate()));
    Api client = connect(next.client("alice", TestCredentials.DAY));
    client.allTargets();
    keys.write("ca.pem", first);
    eventually(() -> refused(UNAUTHENTICATED, client::allTargets));
  }

  private X509Certificate shownCertificate() {
    var call =
        connect(null)
            .channel()
            .newCall(ClusterServiceGrpc.getGetStatusMethod(), CallOptions.DEFAULT);
    assertThatThrownBy(
            () -> ClientCalls.blockingUnaryCall(call, GetStatusRequest.getDefaultInstance()))
        .hasMessageContaining("UNAUTHENTICATED");
    return RequestCredentials.chainOf(call.getAttributes().get(Grpc.TRANSPORT_ATTR_SSL_SESSION))
        .get(0);
  }

  private Api bearer(String token) {
    return stranger.with("authorization", "Bearer " + token);
  }
}
