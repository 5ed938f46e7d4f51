package io.lockstep.controller.security.tls;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509TrustManager;
import org.bouncycastle.asn1.ASN1String;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x500.style.BCStyle;
import org.jspecify.annotations.Nullable;

/**
 * One loaded version of a node's TLS files: its own key and the CAs that it trusts. Thread-safe.
 */
public final class TlsMaterial {
  private static final int REMEMBERED = 10_000;
  private static final int URI_NAME = 6;

  /** The subject of a certificate whose chain has been verified. */
  public record Subject(String commonName, boolean isNode, Instant expiry) {}

  private final KeyAndChain own;
  private final List<X509Certificate> authorities;
  private final @Nullable X509TrustManager validator;
  private final Cache<X509Certificate, Subject> subjects =
      CacheBuilder.newBuilder().maximumSize(REMEMBERED).build();

  public TlsMaterial(KeyAndChain own, List<X509Certificate> authorities) {
    this.own = own;
    this.authorities = List.copyOf(authorities);
    this.validator = authorities.isEmpty() ? null : validator(authorities);
  }

  public KeyAndChain own() {
    return own;
  }

  List<X509Certificate> authorities() {
    return authorities;
  }

  /**
   * Verifies a chain. The result is cached, so that every call can check, even on an old
   * connection.
   */
  public Subject verify(List<X509Certificate> chain) throws CertificateException {
    if (validator == null || chain.isEmpty()) {
      throw new CertificateException("there is no certificate, or no --tls-ca to check it with");
    }
    X509Certificate first = chain.get(0);
    Subject subject = subjects.getIfPresent(first);
    if (subject == null || subject.expiry.isBefore(Instant.now())) {
      validator.checkClientTrusted(
          chain.toArray(new X509Certificate[0]), first.getPublicKey().getAlgorithm());
      first.checkValidity();
      subject =
          new Subject(commonName(first), isMarkedAsNode(first), first.getNotAfter().toInstant());
      subjects.put(first, subject);
    }
    return subject;
  }

  /**
   * Throws unless the chain is a node's. This node's own certificate counts, so nodes may share
   * one.
   */
  public void requireNode(List<X509Certificate> chain) throws CertificateException {
    if (!chain.isEmpty() && chain.get(0).equals(own.certificate())) {
      return;
    }
    if (!verify(chain).isNode) {
      throw new CertificateException(
          "the certificate is not a node's: it lacks the URI " + NodeTls.NODE_URI);
    }
  }

  static boolean isMarkedAsNode(X509Certificate certificate) throws CertificateException {
    Collection<List<?>> names = certificate.getSubjectAlternativeNames();
    return names != null && names.contains(List.of(URI_NAME, NodeTls.NODE_URI));
  }

  /** Empty unless the subject has exactly one common name. */
  private static String commonName(X509Certificate certificate) {
    var parts =
        X500Name.getInstance(certificate.getSubjectX500Principal().getEncoded())
            .getRDNs(BCStyle.CN);
    return parts.length == 1
            && !parts[0].isMultiValued()
            && parts[0].getFirst().getValue() instanceof ASN1String name
        ? name.getString()
        : "";
  }

  private static X509TrustManager validator(List<X509Certificate> authorities) {
    try {
      KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
      store.load(null, null);
      for (int i = 0; i < authorities.size(); i++) {
        store.setCertificateEntry("ca" + i, authorities.get(i));
      }
      TrustManagerFactory factory = TrustManagerFactory.getInstance("PKIX");
      factory.init(store);
      return (X509TrustManager) factory.getTrustManagers()[0];
    } catch (GeneralSecurityException | IOException e) {
      throw new IllegalStateException("this Java cannot check certificates", e);
    }
  }
}
