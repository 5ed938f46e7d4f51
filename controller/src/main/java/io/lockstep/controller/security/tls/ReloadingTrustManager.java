package io.lockstep.controller.security.tls;

import java.net.Socket;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.function.Supplier;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.X509ExtendedTrustManager;

/**
 * Checks the peer of a handshake against the currently loaded CAs. A node only calls other nodes,
 * and trusts them all equally, so it checks a server's node URI and not its host name.
 */
final class ReloadingTrustManager extends X509ExtendedTrustManager {
  private final Supplier<TlsMaterial> material;
  private final boolean nodesOnly;

  /**
   * @param nodesOnly whether clients must be nodes too
   */
  ReloadingTrustManager(Supplier<TlsMaterial> material, boolean nodesOnly) {
    this.material = material;
    this.nodesOnly = nodesOnly;
  }

  @Override
  public void checkClientTrusted(X509Certificate[] chain, String type) throws CertificateException {
    TlsMaterial now = material.get();
    if (nodesOnly || chain[0].equals(now.own().certificate())) {
      now.requireNode(List.of(chain));
    } else {
      now.verify(List.of(chain));
    }
  }

  @Override
  public void checkServerTrusted(X509Certificate[] chain, String type) throws CertificateException {
    material.get().requireNode(List.of(chain));
  }

  @Override
  public void checkClientTrusted(X509Certificate[] chain, String type, Socket socket)
      throws CertificateException {
    checkClientTrusted(chain, type);
  }

  @Override
  public void checkClientTrusted(X509Certificate[] chain, String type, SSLEngine engine)
      throws CertificateException {
    checkClientTrusted(chain, type);
  }

  @Override
  public void checkServerTrusted(X509Certificate[] chain, String type, Socket socket)
      throws CertificateException {
    checkServerTrusted(chain, type);
  }

  @Override
  public void checkServerTrusted(X509Certificate[] chain, String type, SSLEngine engine)
      throws CertificateException {
    checkServerTrusted(chain, type);
  }

  @Override
  public X509Certificate[] getAcceptedIssuers() {
    return material.get().authorities().toArray(new X509Certificate[0]);
  }
}
