package io.lockstep.controller.security.authentication;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lockstep.controller.security.authorization.AccessDenied;
import io.lockstep.controller.security.authorization.Caller;
import io.lockstep.controller.security.tls.NodeTls;
import io.lockstep.model.schema.ErrorText;
import java.security.cert.CertificateException;
import java.util.Base64;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Turns credentials into a caller. A password or token takes precedence over a certificate, and a
 * wrong credential never falls back to another kind. Thread-safe.
 *
 * @param users null if every holder of a certificate is an admin
 */
public record Authenticator(
    @Nullable NodeTls tls,
    @Nullable UserDirectory users,
    PasswordVerifier passwords,
    @Nullable TokenVerifier tokens) {

  /** Throws, or fails the future, with {@link AccessDenied}. */
  public CompletableFuture<Caller> identify(RequestCredentials given) {
    if (users != null && given.authorization() != null) {
      return byHeader(users, given, given.authorization());
    }
    if (users != null
        && given.username() != null
        && given.password() != null
        && !given.hasBlankLogin()) {
      return byPassword(users, given, given.username(), given.password());
    }
    if (tls != null && !given.certificates().isEmpty()) {
      return CompletableFuture.completedFuture(byCertificate(tls, given));
    }
    throw AccessDenied.unauthenticated(
        given.toString(),
        users == null
            ? "this node needs a client certificate"
            : "this node needs credentials: a username and password, a token or a client certificate");
  }

  private CompletableFuture<Caller> byHeader(
      UserDirectory known, RequestCredentials given, String header) {
    String[] parts = header.strip().split(" +", 2);
    if (parts.length == 2 && parts[0].equalsIgnoreCase("Bearer")) {
      if (tokens == null) {
        throw AccessDenied.unauthenticated(
            given.toString(), "this node takes no tokens: it has no --oidc-issuer");
      }
      return tokens.check(parts[1], given.source(), given.toString());
    }
    String[] pair =
        parts.length == 2 && parts[0].equalsIgnoreCase("Basic")
            ? decoded(parts[1]).split(":", 2)
            : new String[0];
    if (pair.length != 2) {
      throw AccessDenied.unauthenticated(
          given.toString(),
          "authorization must be 'Bearer TOKEN', or 'Basic' and USER:PASSWORD in base64");
    }
    return byPassword(known, given, pair[0], pair[1]);
  }

  private CompletableFuture<Caller> byPassword(
      UserDirectory known, RequestCredentials given, String name, String password) {
    // Get the caller before the account. If the entry changes in between, the caller is then stale,
    // and requireCurrent refuses it.
    Caller caller = known.local(name);
    UserAccount account = known.account(name);
    // Do not log an unknown name: it may be a password typed into the wrong field.
    String who =
        account == null ? given.toString() : name + " at " + given.source().getHostAddress();
    if (!UserAccount.isLocal(name) || password.length() > PasswordHash.MAX_PASSWORD_LENGTH) {
      throw wrong(who);
    }
    return passwords
        .check(name, password, account == null ? null : account.password(), given.source(), who)
        .thenApply(
            right -> {
              if (!right || caller == null) {
                throw wrong(who);
              }
              caller.requireCurrent();
              return caller;
            });
  }

  private Caller byCertificate(NodeTls own, RequestCredentials given) {
    String name;
    try {
      name = own.material().verify(given.certificates()).commonName();
    } catch (CertificateException e) {
      throw AccessDenied.unauthenticated(
          given.toString(),
          "the client certificate has expired, or is not signed by this node's --tls-ca");
    }
    Caller caller =
        users != null
            ? users.local(name)
            : Caller.internal(name.isEmpty() ? "certificate" : name.replaceAll("\\p{C}", "?"));
    if (caller == null) {
      throw AccessDenied.unauthenticated(
          given.toString(),
          "the certificate's common name, " + ErrorText.quote(name) + ", is not a user");
    }
    return caller.onlyWhile(() -> isTrusted(own, given));
  }

  private static boolean isTrusted(NodeTls own, RequestCredentials given) {
    try {
      own.material().verify(given.certificates());
      return true;
    } catch (CertificateException e) {
      return false;
    }
  }

  private static AccessDenied wrong(String who) {
    return AccessDenied.unauthenticated(who, "the username or the password is wrong");
  }

  private static String decoded(String base64) {
    try {
      return new String(Base64.getDecoder().decode(base64), UTF_8);
    } catch (IllegalArgumentException notBase64) {
      return "";
    }
  }

  /** How many passwords, and separately tokens, may wait for their first check. */
  public static final int CHECKS_WAITING = 64;
}
