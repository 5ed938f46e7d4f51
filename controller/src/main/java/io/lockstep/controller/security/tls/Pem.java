package io.lockstep.controller.security.tls;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lockstep.model.BadInput;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Path;
import java.security.PrivateKey;
import java.security.cert.CertificateEncodingException;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.asn1.x9.X9ObjectIdentifiers;
import org.bouncycastle.openssl.PEMKeyPair;
import org.bouncycastle.openssl.PEMParser;
import org.bouncycastle.openssl.jcajce.JcaPEMKeyConverter;

/** Certificates and keys as PEM text. No error quotes the text, which may be a key. */
public final class Pem {
  private static final Pattern CERTIFICATE =
      Pattern.compile("-----BEGIN CERTIFICATE-----[^-]*-----END CERTIFICATE-----");
  private static final Pattern KEY =
      Pattern.compile("-----BEGIN ((?:RSA |EC )?PRIVATE KEY)-----[^-]*-----END \\1-----");

  private Pem() {}

  /** Parses one or more certificates, in the order of the file. */
  public static List<X509Certificate> certificates(Path file, String text) throws BadInput {
    List<X509Certificate> certificates = new ArrayList<>();
    try {
      CertificateFactory factory = CertificateFactory.getInstance("X.509");
      for (Matcher block = CERTIFICATE.matcher(text); block.find(); ) {
        var bytes = new ByteArrayInputStream(block.group().getBytes(UTF_8));
        certificates.add((X509Certificate) factory.generateCertificate(bytes));
      }
    } catch (CertificateException e) {
      throw new BadInput(file + ": a certificate in it is damaged");
    }
    if (certificates.isEmpty()) {
      throw new BadInput(file + ": it holds no certificate in PEM");
    }
    return certificates;
  }

  /** PKCS #8, or the older forms that OpenSSL writes for RSA and EC. */
  public static PrivateKey key(Path file, String text) throws BadInput {
    Matcher block = KEY.matcher(text);
    if (!block.find()) {
      throw new BadInput(file + ": it holds no unencrypted private key in PEM");
    }
    try (PEMParser parser = new PEMParser(new StringReader(block.group()))) {
      var parsed = parser.readObject();
      return new JcaPEMKeyConverter()
          .setAlgorithmMapping(X9ObjectIdentifiers.id_ecPublicKey, "EC")
          .getPrivateKey(
              parsed instanceof PEMKeyPair pair
                  ? pair.getPrivateKeyInfo()
                  : (PrivateKeyInfo) parsed);
    } catch (IOException | RuntimeException e) {
      throw new BadInput(file + ": its key is damaged");
    }
  }

  public static String of(X509Certificate certificate) {
    try {
      return block("CERTIFICATE", certificate.getEncoded());
    } catch (CertificateEncodingException e) {
      throw new IllegalStateException(e);
    }
  }

  public static String of(PrivateKey key) {
    return block("PRIVATE KEY", key.getEncoded());
  }

  private static String block(String label, byte[] bytes) {
    String lines = Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(bytes);
    return "-----BEGIN " + label + "-----\n" + lines + "\n-----END " + label + "-----\n";
  }
}
