package io.lockstep.controller.security;

import io.lockstep.controller.log.LogEngine;
import io.lockstep.controller.security.authentication.Authenticator;
import io.lockstep.controller.security.authentication.Loopback;
import io.lockstep.controller.security.authentication.PasswordVerifier;
import io.lockstep.controller.security.authentication.RequestCredentials;
import io.lockstep.controller.security.authentication.TokenVerifier;
import io.lockstep.controller.security.authentication.UserDirectory;
import io.lockstep.controller.security.authorization.AccessDenied;
import io.lockstep.controller.security.authorization.Caller;
import io.lockstep.controller.security.files.SecretReader;
import io.lockstep.controller.security.tls.NodeTls;
import io.lockstep.controller.security.tls.TlsMaterial;
import io.lockstep.model.BadInput;
import io.lockstep.southbound.SecretSource;
import java.nio.file.Path;
import java.security.cert.CertificateException;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One node's TLS, users and secrets. It owns the threads that check passwords and reload files. */
public final class Security implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Security.class);
  private static final Duration RELOAD_INTERVAL = Duration.ofSeconds(1);

  private final boolean insecure;
  private final @Nullable NodeTls tls;
  private final @Nullable UserDirectory users;
  private final Authenticator authenticator;
  private final SecretSource secrets;
  private final ScheduledExecutorService reloading;

  /**
   * One thread each, so that unauthenticated clients can take no more CPU from the node than that.
   */
  private final ExecutorService hashing;

  private final ExecutorService verifying;

  public Security(SecurityOptions options, ThreadFactory threads) throws BadInput {
    options.check();
    insecure = options.insecure;
    tls =
        options.certificate == null || options.key == null
            ? null
            : new NodeTls(options.certificate, options.key, options.authority);
    users = options.users == null ? null : new UserDirectory(options.users);
    List<Path> ownFiles = Stream.of(options.key, options.users).filter(Objects::nonNull).toList();
    secrets =
        new SecretReader(options.secretFolders, options.secretVariables, ownFiles, System.getenv());
    hashing = Executors.newSingleThreadExecutor(threads);
    verifying = Executors.newSingleThreadExecutor(threads);
    TokenVerifier tokens =
        options.oidc == null || users == null
            ? null
            : new TokenVerifier(options.oidc, users, verifying);
    authenticator =
        new Authenticator(tls, users, new PasswordVerifier(hashing, System::nanoTime), tokens);
    reloading = Executors.newSingleThreadScheduledExecutor(threads);
    if (tls != null || users != null) {
      long interval = RELOAD_INTERVAL.toMillis();
      reloading.scheduleWithFixedDelay(this::reload, interval, interval, TimeUnit.MILLISECONDS);
    }
  }

  public Optional<NodeTls> tls() {
    return Optional.ofNullable(tls);
  }

  public SecretSource secrets() {
    return secrets;
  }

  public boolean authenticates() {
    return users != null || hasAuthority();
  }

  /**
   * Never blocks. The future fails with a gRPC status, and is already complete for cached
   * credentials.
   */
  public CompletableFuture<Caller> authenticate(RequestCredentials credentials) {
    try {
      return authenticates()
          ? authenticator.identify(credentials)
          : CompletableFuture.completedFuture(Caller.ANYBODY);
    } catch (AccessDenied denied) {
      return CompletableFuture.failedFuture(denied);
    }
  }

  /** Throws unless the caller is a node, or authentication is off. */
  public void requireNode(RequestCredentials credentials) {
    if (!authenticates()) {
      return;
    }
    try {
      if (tls == null) {
        throw new CertificateException("this node has no TLS");
      }
      tls.material().requireNode(credentials.certificates());
    } catch (CertificateException e) {
      throw AccessDenied.permission(
          credentials.toString(),
          "only nodes may call this, with a certificate that has the URI " + NodeTls.NODE_URI);
    }
  }

  /** The error for a call that has no access rule. */
  public static AccessDenied missingRule(RequestCredentials credentials, String what) {
    return AccessDenied.permission(
        credentials.toString(), what + " has no rule, so nobody may call it");
  }

  /**
   * Refuses a non-loopback address, unless it has TLS and authentication or --insecure was given.
   */
  public void requireSafe(String flag, String host) throws BadInput {
    if (Loopback.includes(host) || (tls != null && authenticates())) {
      return;
    }
    String lack = tls == null ? "TLS (--tls-cert, --tls-key)" : "";
    if (!authenticates()) {
      lack += (lack.isEmpty() ? "" : " and ") + "authentication (--users or --tls-ca)";
    }
    if (!insecure) {
      throw new BadInput(
          "%s is on %s, which is not loopback, so it needs %s; 'lockstep certs' makes certificates, and --insecure does without"
              .formatted(flag, host, lack));
    }
    LOG.warn(
        "{} is on {} without {}: whoever reaches it can reconfigure every device",
        flag,
        host,
        lack);
  }

  /**
   * The log's TLS, or null for plain text. The log checks no password, so a node with users always
   * protects it with TLS.
   *
   * @param alone whether the node was started without peers
   */
  public LogEngine.@Nullable Tls forLog(boolean alone) throws BadInput {
    if (!alone && !hasAuthority() && (tls != null || users != null)) {
      throw new BadInput(
          "nodes know each other by their certificates, so a cluster with TLS or users needs --tls-cert, --tls-key and --tls-ca");
    }
    if (tls == null) {
      return users != null ? NodeTls.withThrowawayKey() : null;
    }
    if (!alone) {
      warnUnlessNode(tls.material());
    }
    return tls.betweenNodes();
  }

  @Override
  public void close() {
    List.of(reloading, hashing, verifying).forEach(ExecutorService::shutdownNow);
  }

  private boolean hasAuthority() {
    return tls != null && tls.asksForCertificates();
  }

  private static void warnUnlessNode(TlsMaterial material) {
    String fault;
    try {
      fault =
          material.verify(material.own().chain()).isNode()
              ? ""
              : "it lacks the URI " + NodeTls.NODE_URI;
    } catch (CertificateException e) {
      fault = "--tls-ca does not vouch for it as a client's: " + e.getMessage();
    }
    if (!fault.isEmpty()) {
      LOG.warn(
          "Only nodes with the very same --tls-cert will take this one for a node, since {}",
          fault);
    }
  }

  private void reload() {
    try {
      if (tls != null) {
        tls.refresh();
      }
      if (users != null) {
        users.refresh();
      }
    } catch (RuntimeException e) {
      // Do not rethrow: that would cancel all later reloads.
      LOG.error("The certificates or the users could not be reloaded", e);
    }
  }
}
