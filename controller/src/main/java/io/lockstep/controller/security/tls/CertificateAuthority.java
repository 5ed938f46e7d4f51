package io.lockstep.controller.security.tls;

import com.google.common.net.InetAddresses;
import java.io.IOException;
import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.SecureRandom;
import java.security.spec.ECGenParameterSpec;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Date;
import java.util.HexFormat;
import java.util.List;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x500.X500NameBuilder;
import org.bouncycastle.asn1.x500.style.BCStyle;
import org.bouncycastle.asn1.x509.BasicConstraints;
import org.bouncycastle.asn1.x509.ExtendedKeyUsage;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.asn1.x509.KeyPurposeId;
import org.bouncycastle.asn1.x509.KeyUsage;
import org.bouncycastle.cert.X509v3CertificateBuilder;
import org.bouncycastle.cert.jcajce.JcaX509CertificateConverter;
import org.bouncycastle.cert.jcajce.JcaX509ExtensionUtils;
import org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder;
import org.bouncycastle.operator.OperatorCreationException;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;
import org.jspecify.annotations.Nullable;

/** A certificate authority for a lab. Its keys are on the curve P-256. */
public record CertificateAuthority(KeyAndChain own) {
  /** Clocks differ, and a certificate is often used the moment that it is made. */
  private static final Duration BACKDATED = Duration.ofHours(1);

  private static final int SERIAL_BITS = 127;

  private interface Extensions {
    void addTo(X509v3CertificateBuilder certificate) throws IOException;
  }

  public static CertificateAuthority create(Duration lifetime) {
    return new CertificateAuthority(
        issue(
            null,
            // The name is random: some clients keep only one CA per name, and a rotation needs two.
            "Lockstep lab CA " + HexFormat.of().toHexDigits(new SecureRandom().nextInt()),
            lifetime,
            certificate ->
                certificate
                    .addExtension(Extension.basicConstraints, true, new BasicConstraints(0))
                    .addExtension(
                        Extension.keyUsage,
                        true,
                        new KeyUsage(KeyUsage.keyCertSign | KeyUsage.cRLSign))));
  }

  /**
   * @param hosts the names and IP addresses by which clients reach the node
   */
  public KeyAndChain node(String id, Collection<String> hosts, Duration lifetime) {
    List<GeneralName> names = new ArrayList<>();
    names.add(new GeneralName(GeneralName.uniformResourceIdentifier, NodeTls.NODE_URI));
    for (String host : hosts) {
      names.add(
          new GeneralName(
              InetAddresses.isInetAddress(host) ? GeneralName.iPAddress : GeneralName.dNSName,
              host));
    }
    return issue(
        own,
        id,
        lifetime,
        certificate ->
            leaf(certificate, KeyPurposeId.id_kp_serverAuth, KeyPurposeId.id_kp_clientAuth)
                .addExtension(
                    Extension.subjectAlternativeName,
                    false,
                    new GeneralNames(names.toArray(new GeneralName[0]))));
  }

  public KeyAndChain client(String user, Duration lifetime) {
    return issue(
        own, user, lifetime, certificate -> leaf(certificate, KeyPurposeId.id_kp_clientAuth));
  }

  private static X509v3CertificateBuilder leaf(
      X509v3CertificateBuilder certificate, KeyPurposeId... purposes) throws IOException {
    return certificate
        .addExtension(Extension.basicConstraints, true, new BasicConstraints(false))
        .addExtension(Extension.keyUsage, true, new KeyUsage(KeyUsage.digitalSignature))
        .addExtension(Extension.extendedKeyUsage, false, new ExtendedKeyUsage(purposes));
  }

  /**
   * @param issuer null for a certificate that signs itself
   */
  private static KeyAndChain issue(
      @Nullable KeyAndChain issuer, String name, Duration lifetime, Extensions extensions) {
    try {
      KeyPairGenerator generator = KeyPairGenerator.getInstance("EC");
      generator.initialize(new ECGenParameterSpec("secp256r1"));
      KeyPair keys = generator.generateKeyPair();
      X500Name subject = new X500NameBuilder().addRDN(BCStyle.CN, name).build();
      Instant now = Instant.now();
      X509v3CertificateBuilder certificate =
          new JcaX509v3CertificateBuilder(
              issuer == null
                  ? subject
                  : X500Name.getInstance(
                      issuer.certificate().getSubjectX500Principal().getEncoded()),
              new BigInteger(SERIAL_BITS, new SecureRandom()),
              Date.from(now.minus(BACKDATED)),
              Date.from(now.plus(lifetime)),
              subject,
              keys.getPublic());
      JcaX509ExtensionUtils ids = new JcaX509ExtensionUtils();
      certificate.addExtension(
          Extension.subjectKeyIdentifier, false, ids.createSubjectKeyIdentifier(keys.getPublic()));
      if (issuer != null) {
        certificate.addExtension(
            Extension.authorityKeyIdentifier,
            false,
            ids.createAuthorityKeyIdentifier(issuer.certificate().getPublicKey()));
      }
      extensions.addTo(certificate);
      KeyAndChain signer = issuer == null ? new KeyAndChain(keys.getPrivate(), List.of()) : issuer;
      var signed =
          certificate.build(
              new JcaContentSignerBuilder(signer.signatureAlgorithm()).build(signer.key()));
      return new KeyAndChain(
          keys.getPrivate(), List.of(new JcaX509CertificateConverter().getCertificate(signed)));
    } catch (GeneralSecurityException | OperatorCreationException | IOException e) {
      throw new IllegalStateException("a certificate cannot be made: " + e.getMessage(), e);
    }
  }
}
