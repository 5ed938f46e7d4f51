package io.lockstep.controller.security.authentication;

import java.net.InetAddress;
import java.security.cert.X509Certificate;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import javax.net.ssl.SSLPeerUnverifiedException;
import javax.net.ssl.SSLSession;
import org.jspecify.annotations.Nullable;

/**
 * The credentials that a request carries. No secret shows in {@code toString}.
 *
 * @param authorization the header of that name: {@code Basic} or {@code Bearer}
 * @param certificates the chain that the client presented in the TLS handshake, or empty
 * @param source the client's address, by which guessing is throttled
 */
public record RequestCredentials(
    @Nullable String username,
    @Nullable String password,
    @Nullable String authorization,
    List<X509Certificate> certificates,
    InetAddress source) {
  /** IPv6 addresses count by their /64, which usually belongs to one subscriber. */
  private static final int IPV6_NETWORK_BYTES = 8;

  /** The name under which a client's address is throttled. */
  public static String network(InetAddress source) {
    byte[] bytes = source.getAddress();
    return HexFormat.of().formatHex(bytes, 0, Math.min(bytes.length, IPV6_NETWORK_BYTES));
  }

  /**
   * The client's certificate chain, or empty if it sent none. The session is null for plain text.
   */
  public static List<X509Certificate> chainOf(@Nullable SSLSession session) {
    try {
      return session == null
          ? List.of()
          : Arrays.stream(session.getPeerCertificates()).map(X509Certificate.class::cast).toList();
    } catch (SSLPeerUnverifiedException noCertificate) {
      return List.of();
    }
  }

  /** pygnmi sends an empty username and password beside its certificate. */
  boolean hasBlankLogin() {
    return "".equals(username) && "".equals(password);
  }

  @Override
  public String toString() {
    return "a client at " + source.getHostAddress();
  }
}
