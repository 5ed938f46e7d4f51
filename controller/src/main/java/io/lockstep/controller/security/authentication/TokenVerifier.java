package io.lockstep.controller.security.authentication;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import com.google.common.hash.HashCode;
import com.google.common.hash.Hashing;
import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JOSEObjectType;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.KeySourceException;
import com.nimbusds.jose.jwk.source.JWKSource;
import com.nimbusds.jose.jwk.source.JWKSourceBuilder;
import com.nimbusds.jose.jwk.source.RateLimitReachedException;
import com.nimbusds.jose.proc.BadJOSEException;
import com.nimbusds.jose.proc.DefaultJOSEObjectTypeVerifier;
import com.nimbusds.jose.proc.JWSVerificationKeySelector;
import com.nimbusds.jose.proc.SecurityContext;
import com.nimbusds.jose.util.DefaultResourceRetriever;
import com.nimbusds.jose.util.JSONObjectUtils;
import com.nimbusds.jose.util.ResourceRetriever;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.proc.DefaultJWTClaimsVerifier;
import com.nimbusds.jwt.proc.DefaultJWTProcessor;
import io.grpc.Status;
import io.lockstep.controller.security.authorization.AccessDenied;
import io.lockstep.controller.security.authorization.Caller;
import io.lockstep.controller.security.authorization.TokenBucket;
import io.lockstep.model.BadInput;
import java.io.IOException;
import java.net.InetAddress;
import java.net.URL;
import java.text.ParseException;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Checks OIDC bearer tokens. The issuer is not contacted until a token arrives, so that a node can
 * start while the issuer is down. Thread-safe, and never blocks.
 */
public final class TokenVerifier {
  private static final Logger LOG = LoggerFactory.getLogger(TokenVerifier.class);
  private static final Duration CLOCK_SKEW = Duration.ofSeconds(30);
  private static final Duration FETCH_TIMEOUT = Duration.ofSeconds(3);
  private static final int FETCH_BYTES = 1 << 20;

  /** How long the issuer's keys are cached, and so how long a revoked key is still accepted. */
  private static final Duration KEYS_KEPT = Duration.ofMinutes(5);

  /**
   * A token with an unknown key makes the node fetch the keys again, at most twice in this time.
   */
  private static final Duration REFETCH_INTERVAL = Duration.ofSeconds(5);

  private static final Duration VERDICT_KEPT = Duration.ofMinutes(1);
  private static final int REMEMBERED = 10_000;

  private final OidcSettings oidc;
  private final UserDirectory users;
  private final CheckQueue checking;
  private final ResourceRetriever retriever;
  private final TokenBucket discoveries = new TokenBucket(2, REFETCH_INTERVAL, System::nanoTime);
  private final Cache<HashCode, Caller> verified =
      CacheBuilder.newBuilder().maximumSize(REMEMBERED).expireAfterWrite(VERDICT_KEPT).build();
  private final Map<HashCode, CompletableFuture<Caller>> underWay = new ConcurrentHashMap<>();
  private @Nullable DefaultJWTProcessor<SecurityContext> processor;

  /**
   * @param checking has a bounded queue, and rejects what does not fit
   */
  public TokenVerifier(OidcSettings oidc, UserDirectory users, Executor checking) {
    this.oidc = oidc;
    this.users = users;
    this.checking = new CheckQueue(checking, "tokens");
    int timeout = (int) FETCH_TIMEOUT.toMillis();
    this.retriever = new DefaultResourceRetriever(timeout, timeout, FETCH_BYTES);
  }

  public CompletableFuture<Caller> check(String token, InetAddress source, String who) {
    HashCode digest = Hashing.sha256().hashString(token, UTF_8);
    Caller known = verified.getIfPresent(digest);
    if (known != null && known.isCurrent()) {
      return CompletableFuture.completedFuture(known);
    }
    CompletableFuture<Caller> check =
        underWay.computeIfAbsent(
            digest, unused -> checking.submit(source, who, () -> verify(token, digest, who)));
    return check.whenComplete((caller, failure) -> underWay.remove(digest, check));
  }

  private Caller verify(String token, HashCode digest, String who) {
    try {
      JWTClaimsSet claims = processor().process(token, null);
      String subject = claims.getStringClaim(oidc.userClaim());
      if (subject == null || !UserAccount.isOfToken(UserAccount.SUBJECT + subject)) {
        throw AccessDenied.unauthenticated(
            who, "the token's claim " + oidc.userClaim() + " names no user");
      }
      Instant end = claims.getExpirationTime().toInstant().plus(CLOCK_SKEW);
      Caller caller =
          users.ofToken(subject, groups(claims)).onlyWhile(() -> Instant.now().isBefore(end));
      verified.put(digest, caller);
      return caller;
    } catch (KeySourceException | IOException | BadInput e) {
      if (e instanceof RateLimitReachedException) {
        throw AccessDenied.unauthenticated(who, "the token is not valid: its key is not known");
      }
      LOG.warn("The keys of the issuer {} cannot be fetched: {}", oidc.issuer(), e.getMessage());
      throw Status.UNAVAILABLE
          .withDescription("the keys of the token's issuer cannot be fetched")
          .asRuntimeException();
    } catch (BadJOSEException e) {
      throw AccessDenied.unauthenticated(who, "the token is not valid: " + e.getMessage());
    } catch (ParseException | JOSEException e) {
      throw AccessDenied.unauthenticated(
          who, "the token is not a signed JWT with well-formed claims");
    }
  }

  private List<String> groups(JWTClaimsSet claims) throws ParseException {
    return claims.getClaim(oidc.groupsClaim()) instanceof String one
        ? List.of(one)
        : Objects.requireNonNullElse(claims.getStringListClaim(oidc.groupsClaim()), List.of());
  }

  private synchronized DefaultJWTProcessor<SecurityContext> processor()
      throws IOException, BadInput {
    if (processor == null) {
      JWKSource<SecurityContext> keys =
          JWKSourceBuilder.<SecurityContext>create(keysAddress(), retriever)
              .cache(KEYS_KEPT.toMillis(), FETCH_TIMEOUT.multipliedBy(2).toMillis())
              .refreshAheadCache(false)
              .rateLimited(REFETCH_INTERVAL.toMillis())
              .build();
      var claims =
          new DefaultJWTClaimsVerifier<SecurityContext>(
              oidc.audience(),
              new JWTClaimsSet.Builder().issuer(oidc.issuer()).build(),
              new HashSet<>(List.of("exp")));
      claims.setMaxClockSkew((int) CLOCK_SKEW.toSeconds());
      // Only public-key algorithms: with HMAC, anyone could sign with the public key.
      Set<JWSAlgorithm> algorithms = new HashSet<>(JWSAlgorithm.Family.RSA);
      algorithms.addAll(JWSAlgorithm.Family.EC);
      processor = new DefaultJWTProcessor<>();
      processor.setJWSTypeVerifier(
          new DefaultJOSEObjectTypeVerifier<>(
              JOSEObjectType.JWT, new JOSEObjectType("at+jwt"), null));
      processor.setJWSKeySelector(new JWSVerificationKeySelector<>(algorithms, keys));
      processor.setJWTClaimsSetVerifier(claims);
    }
    return processor;
  }

  private URL keysAddress() throws IOException, BadInput {
    if (oidc.keys() != null) {
      return OidcSettings.secure("--oidc-keys", oidc.keys());
    }
    if (!discoveries.take()) {
      throw new IOException("it was asked a moment ago");
    }
    URL discovery =
        OidcSettings.secure(
            "--oidc-issuer",
            oidc.issuer().replaceAll("/$", "") + "/.well-known/openid-configuration");
    try {
      var document = JSONObjectUtils.parse(retriever.retrieveResource(discovery).getContent());
      if (!oidc.issuer().equals(JSONObjectUtils.getString(document, "issuer"))) {
        throw new BadInput(discovery + " names another issuer");
      }
      return OidcSettings.secure(
          "its jwks_uri", String.valueOf(JSONObjectUtils.getString(document, "jwks_uri")));
    } catch (ParseException e) {
      throw new BadInput(discovery + " is no discovery document");
    }
  }
}
