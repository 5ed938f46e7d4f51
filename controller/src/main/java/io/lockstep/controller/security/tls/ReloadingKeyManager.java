package io.lockstep.controller.security.tls;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import com.google.common.hash.Hashing;
import java.net.Socket;
import java.security.Principal;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.util.Objects;
import java.util.function.Supplier;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.X509ExtendedKeyManager;

/**
 * Gives each handshake the node's current certificate. An alias names one loaded version of the
 * files, so that a reload during a handshake cannot separate a certificate from its key.
 */
public final class ReloadingKeyManager extends X509ExtendedKeyManager {
  private static final int READINGS_KEPT = 8;

  private final Supplier<TlsMaterial> material;
  private final Cache<String, KeyAndChain> byAlias =
      CacheBuilder.newBuilder().concurrencyLevel(1).maximumSize(READINGS_KEPT).build();

  public ReloadingKeyManager(Supplier<TlsMaterial> material) {
    this.material = material;
  }

  /** The node has only one key. TLS itself finds out whether the peer accepts it. */
  private String alias() {
    KeyAndChain own = material.get().own();
    String alias = Hashing.sha256().hashBytes(own.certificate().getSignature()).toString();
    byAlias.put(alias, own);
    return alias;
  }

  private KeyAndChain named(String alias) {
    return Objects.requireNonNullElseGet(byAlias.getIfPresent(alias), () -> material.get().own());
  }

  @Override
  public X509Certificate[] getCertificateChain(String alias) {
    return named(alias).chain().toArray(new X509Certificate[0]);
  }

  @Override
  public PrivateKey getPrivateKey(String alias) {
    return named(alias).key();
  }

  @Override
  public String[] getClientAliases(String type, Principal[] issuers) {
    return new String[] {alias()};
  }

  @Override
  public String[] getServerAliases(String type, Principal[] issuers) {
    return new String[] {alias()};
  }

  @Override
  public String chooseClientAlias(String[] types, Principal[] issuers, Socket socket) {
    return alias();
  }

  @Override
  public String chooseServerAlias(String type, Principal[] issuers, Socket socket) {
    return alias();
  }

  @Override
  public String chooseEngineClientAlias(String[] types, Principal[] issuers, SSLEngine engine) {
    return alias();
  }

  @Override
  public String chooseEngineServerAlias(String type, Principal[] issuers, SSLEngine engine) {
    return alias();
  }
}
