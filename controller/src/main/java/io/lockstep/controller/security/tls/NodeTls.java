package io.lockstep.controller.security.tls;

import io.lockstep.controller.log.LogEngine;
import io.lockstep.controller.security.files.ReloadingFile;
import io.lockstep.model.BadInput;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.List;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;
import javax.net.ssl.X509ExtendedKeyManager;
import javax.net.ssl.X509ExtendedTrustManager;
import org.jspecify.annotations.Nullable;

/** A node's TLS configuration, reloaded when its files change. Thread-safe. */
public final class NodeTls {
  /** The subject alternative name that tells a node's certificate from a client's. */
  public static final String NODE_URI = "urn:lockstep:node";

  private final ReloadingFile<TlsMaterial> material;
  private final boolean hasAuthority;

  public NodeTls(Path certificate, Path key, @Nullable Path authority) throws BadInput {
    hasAuthority = authority != null;
    material =
        new ReloadingFile<>(
            authority == null ? List.of(certificate, key) : List.of(certificate, key, authority),
            texts ->
                new TlsMaterial(
                    KeyAndChain.parse(certificate, texts.get(0), key, texts.get(1)),
                    authority == null ? List.of() : Pem.certificates(authority, texts.get(2))));
  }

  /** TLS for the log of a node without peers: a throwaway key, so that nobody else can connect. */
  public static LogEngine.Tls withThrowawayKey() {
    Duration lifetime = Duration.ofDays(1);
    TlsMaterial own =
        new TlsMaterial(
            CertificateAuthority.create(lifetime).node("log", List.of(), lifetime), List.of());
    return new LogEngine.Tls(
        new ReloadingKeyManager(() -> own), new ReloadingTrustManager(() -> own, true));
  }

  /** Whether a server should ask clients for a certificate. It must not require one. */
  public boolean asksForCertificates() {
    return hasAuthority;
  }

  public X509ExtendedKeyManager keys() {
    return new ReloadingKeyManager(material::get);
  }

  /** For a port that serves clients. */
  public X509ExtendedTrustManager trustInClients() {
    return new ReloadingTrustManager(material::get, false);
  }

  /** For calls to other nodes, and for a port that serves only other nodes. */
  public LogEngine.Tls betweenNodes() {
    return new LogEngine.Tls(keys(), new ReloadingTrustManager(material::get, true));
  }

  /** For a server that serves clients. */
  public SSLContext context() {
    try {
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(new KeyManager[] {keys()}, new TrustManager[] {trustInClients()}, null);
      return context;
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("this Java has no TLS", e);
    }
  }

  public TlsMaterial material() {
    return material.get();
  }

  public void refresh() {
    material.refresh();
  }
}
