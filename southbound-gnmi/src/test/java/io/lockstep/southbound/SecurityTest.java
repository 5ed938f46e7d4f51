package io.lockstep.southbound;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.lockstep.api.v1.DeviceSecurity;
import io.lockstep.simulator.Fleet;
import io.lockstep.southbound.WriteOutcome.Kind;
import io.netty.pkitesting.CertificateBuilder;
import io.netty.pkitesting.X509Bundle;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SecurityTest extends SessionFixture {
  private static X509Bundle ca;
  private static X509Bundle server;
  private static X509Bundle client;

  @TempDir Path folder;

  @BeforeAll
  static void makeCertificates() throws Exception {
    ca =
        new CertificateBuilder().subject("CN=ca").setIsCertificateAuthority(true).buildSelfSigned();
    server =
        new CertificateBuilder().subject("CN=d").addSanDnsName("device.test").buildIssuedBy(ca);
    client = new CertificateBuilder().subject("CN=controller").buildIssuedBy(ca);
  }

  private void startTls(boolean mutual) throws IOException {
    secret("env:CA", ca.getCertificatePEM());
    start(
        Fleet.of(1)
            .tls(
                Files.writeString(folder.resolve("cert"), server.getCertificatePEM()),
                Files.writeString(folder.resolve("key"), server.getPrivateKeyPEM()),
                mutual ? Files.writeString(folder.resolve("ca"), ca.getCertificatePEM()) : null));
  }

  private void secret(String reference, String text) {
    secrets.put(reference, text.getBytes(UTF_8));
  }

  private WriteOutcome with(DeviceSecurity.Builder security) {
    open(target("generic").setSecurity(security));
    return send(write());
  }

  private static DeviceSecurity.Builder security() {
    return DeviceSecurity.newBuilder();
  }

  private static DeviceSecurity.Builder trusting() {
    return security().setCa("env:CA").setServerName("device.test");
  }

  @Test
  void aDeviceMustProveItsNameUnlessThatIsSkipped() throws IOException {
    startTls(false);

    assertThat(with(security().setServerName("device.test")).reason())
        .contains("certification path");
    assertThat(with(trusting().setServerName("other.test")).reason()).contains("other.test");
    assertThat(with(security().setInsecure(true)).reason()).contains("does it want TLS?");
    assertThat(device.sets()).isEmpty();
    assertThat(with(trusting())).isEqualTo(WriteOutcome.ACCEPTED);
    assertThat(with(security().setSkipVerify(true))).isEqualTo(WriteOutcome.ACCEPTED);
  }

  @Test
  void aDeviceMayWantAClientCertificate() throws IOException {
    startTls(true);
    secret("env:CERT", client.getCertificatePEM());
    secret("env:KEY", client.getPrivateKeyPEM());

    assertThat(with(trusting()).kind()).isEqualTo(Kind.UNREACHABLE);
    assertThat(with(trusting().setCertificate("env:CERT").setKey("env:KEY")))
        .isEqualTo(WriteOutcome.ACCEPTED);
    assertThat(with(trusting().setCertificate("env:KEY").setKey("env:KEY")).reason())
        .isEqualTo("env:KEY and env:KEY are not a PEM certificate and its unencrypted PKCS #8 key");
  }

  @Test
  void aPlainDeviceIsNotSpokenToInPlainTextUnasked() throws IOException {
    start(Fleet.of(1));
    assertThat(with(security()).reason()).contains("it does not speak TLS");
  }

  @Test
  void aMendedPasswordIsTakenUpAndNeverShown() throws IOException {
    start(Fleet.of(1).password("admin", "right"));
    DeviceSecurity.Builder login =
        security().setInsecure(true).setUsername("admin").setPassword("env:PW");
    assertThat(with(login)).isEqualTo(new WriteOutcome(Kind.UNREACHABLE, "env:PW is not set"));

    secret("env:PW", "hunter2");
    assertThat(with(login).reason())
        .startsWith("the device refused the login: UNAUTHENTICATED: wrong username or password");
    secret("env:PW", "right\r\n");
    assertThat(send(write())).isEqualTo(WriteOutcome.ACCEPTED);
    assertThat(session.read(schema).join().skipped()).isEmpty();
  }
}
