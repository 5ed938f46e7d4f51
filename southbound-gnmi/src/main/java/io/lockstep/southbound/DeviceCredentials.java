package io.lockstep.southbound;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import com.google.common.hash.HashCode;
import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import io.grpc.netty.GrpcSslContexts;
import io.lockstep.api.v1.DeviceSecurity;
import io.lockstep.model.BadInput;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.util.InsecureTrustManagerFactory;
import java.io.ByteArrayInputStream;
import java.util.List;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/**
 * Resolves a target's secret references into TLS settings and call metadata, for each new
 * connection. Its methods block.
 */
final class DeviceCredentials {
  private final SecretSource secrets;

  /**
   * Keyed by a digest of the certificates and key, so that a fleet under one CA shares one context.
   */
  private final Cache<HashCode, SslContext> contexts =
      CacheBuilder.newBuilder().weakValues().build();

  DeviceCredentials(SecretSource secrets) {
    this.secrets = secrets;
  }

  /** Refuses settings that contradict each other. Reads no secret. */
  static void check(DeviceSecurity security) throws BadInput {
    boolean tlsSettings =
        security.getSkipVerify()
            || !(security.getCa() + security.getCertificate() + security.getServerName()).isEmpty();
    if (security.getInsecure() && tlsSettings) {
      throw new BadInput("insecure means plain text, and cannot go with settings for TLS");
    }
    if (security.getCertificate().isEmpty() != security.getKey().isEmpty()) {
      throw new BadInput("a client certificate and its key must be given together");
    }
    if (security.getUsername().isEmpty() && !security.getPassword().isEmpty()) {
      throw new BadInput("a password needs a username");
    }
    sendable("the username", security.getUsername());
  }

  LoginHeaders headers(DeviceSecurity security) throws BadInput {
    // Editors end a file with a line break, and some begin it with a byte-order mark.
    String password =
        new String(read(security.getPassword()), UTF_8).replaceAll("^\uFEFF|[\r\n]+$", "");
    return new LoginHeaders(
        security.getUsername(), sendable("the password in " + security.getPassword(), password));
  }

  /** Null for plain text. */
  @Nullable SslContext tls(DeviceSecurity security) throws BadInput {
    if (security.getInsecure()) {
      return null;
    }
    byte[] ca = read(security.getCa());
    byte[] certificate = read(security.getCertificate());
    byte[] key = read(security.getKey());
    Hasher hasher = Hashing.sha256().newHasher().putBoolean(security.getSkipVerify());
    List.of(ca, certificate, key).forEach(part -> hasher.putInt(part.length).putBytes(part));
    HashCode digest = hasher.hash();
    SslContext context = contexts.getIfPresent(digest);
    if (context == null) {
      context = build(security, ca, certificate, key);
      contexts.put(digest, context);
    }
    return context;
  }

  /** The parsers' own messages are dropped, since they may quote a private key. */
  private static SslContext build(DeviceSecurity security, byte[] ca, byte[] chain, byte[] key)
      throws BadInput {
    SslContextBuilder tls = GrpcSslContexts.forClient();
    try {
      if (security.getSkipVerify()) {
        tls.trustManager(InsecureTrustManagerFactory.INSTANCE);
      } else if (ca.length > 0) {
        tls.trustManager(new ByteArrayInputStream(ca));
      }
    } catch (IllegalArgumentException e) {
      throw new BadInput(security.getCa() + " holds no PEM certificate");
    }
    try {
      if (chain.length > 0) {
        tls.keyManager(new ByteArrayInputStream(chain), new ByteArrayInputStream(key));
      }
      return tls.build();
    } catch (IllegalArgumentException | SSLException e) {
      throw new BadInput(
          "%s and %s are not a PEM certificate and its unencrypted PKCS #8 key"
              .formatted(security.getCertificate(), security.getKey()));
    }
  }

  private byte[] read(String reference) throws BadInput {
    if (reference.isEmpty()) {
      return new byte[0];
    }
    byte[] bytes = secrets.read(reference);
    if (bytes.length == 0) {
      // An empty CA file must not fall back on the system's authorities.
      throw new BadInput(reference + " is empty");
    }
    return bytes;
  }

  /** Rejects text that gRPC cannot send as metadata, because gRPC would log the value. */
  private static String sendable(String what, String text) throws BadInput {
    if (!text.chars().allMatch(c -> c >= ' ' && c <= '~')) {
      throw new BadInput(what + " must be printable ASCII to go as gRPC metadata");
    }
    return text;
  }
}
