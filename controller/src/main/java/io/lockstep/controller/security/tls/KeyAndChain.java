package io.lockstep.controller.security.tls;

import io.lockstep.model.BadInput;
import io.lockstep.model.input.TextFiles;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.List;

/** A private key with its certificate, which comes first in the chain. */
public record KeyAndChain(PrivateKey key, List<X509Certificate> chain) {
  public static KeyAndChain read(Path certificateFile, Path keyFile) throws BadInput {
    return parse(
        certificateFile, TextFiles.read(certificateFile), keyFile, TextFiles.read(keyFile));
  }

  static KeyAndChain parse(Path certificateFile, String certificate, Path keyFile, String key)
      throws BadInput {
    KeyAndChain pair =
        new KeyAndChain(Pem.key(keyFile, key), Pem.certificates(certificateFile, certificate));
    if (!pair.belongTogether()) {
      throw new BadInput(
          keyFile + " is not the key of the first certificate in " + certificateFile);
    }
    try {
      pair.certificate().checkValidity();
    } catch (CertificateException e) {
      throw new BadInput(
          "%s: the certificate is valid only from %s to %s"
              .formatted(
                  certificateFile,
                  pair.certificate().getNotBefore().toInstant(),
                  pair.certificate().getNotAfter().toInstant()));
    }
    return pair;
  }

  public X509Certificate certificate() {
    return chain.get(0);
  }

  String signatureAlgorithm() {
    return switch (key.getAlgorithm()) {
      case "RSA" -> "SHA256withRSA";
      case "EC" -> "SHA256withECDSA";
      default -> key.getAlgorithm();
    };
  }

  private boolean belongTogether() {
    try {
      Signature signature = Signature.getInstance(signatureAlgorithm());
      signature.initSign(key);
      byte[] signed = signature.sign();
      signature.initVerify(certificate().getPublicKey());
      return signature.verify(signed);
    } catch (GeneralSecurityException otherKindOfKey) {
      return false;
    }
  }

  @Override
  public String toString() {
    return "the key of " + certificate().getSubjectX500Principal();
  }
}
