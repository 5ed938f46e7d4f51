package io.lockstep.controller.security;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.net.InetAddresses;
import com.nimbusds.jose.JOSEException;
import io.lockstep.controller.security.authentication.Authenticator;
import io.lockstep.controller.security.authentication.OidcSettings;
import io.lockstep.controller.security.authentication.PasswordHash;
import io.lockstep.controller.security.authentication.PasswordVerifier;
import io.lockstep.controller.security.authentication.TokenVerifier;
import io.lockstep.controller.security.authentication.UserDirectory;
import io.lockstep.controller.security.authorization.Caller;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Credentials that come faster than they can be checked are refused, and the rest are checked. */
class WaitingChecksTest {
  /** One address is throttled before it can fill the queue with passwords, so three fill it. */
  private static final int FLOODERS = 3;

  /** The number of a check that comes from a fourth address. */
  private static final int OTHER = 1000;

  private final ExecutorService checker = Executors.newSingleThreadExecutor();

  @AfterEach
  void stop() {
    checker.shutdownNow();
  }

  @Test
  void passwords() {
    PasswordVerifier passwords = new PasswordVerifier(checker, System::nanoTime);
    PasswordHash stored = PasswordHash.of("right", 10);

    List<Boolean> verdicts =
        overfill(
            i -> passwords.check("u" + i, "right", stored, source(i), ""), "limit of 64 passwords");

    assertThat(verdicts).containsOnly(true);
  }

  @Test
  void tokens(@TempDir Path folder) throws Exception {
    Path file =
        Files.writeString(
            folder.resolve("users.json"),
            "{\"users\": [{\"name\": \"oidc:ann\", \"grants\": [{\"role\": \"reader\"}]}]}");
    try (Issuer issuer = new Issuer()) {
      OidcSettings oidc = new OidcSettings(issuer.url(), "lockstep", null, "sub", "groups");
      TokenVerifier tokens = new TokenVerifier(oidc, new UserDirectory(file), checker);

      List<Caller> callers =
          overfill(i -> tokens.check(token(issuer, i), source(i), ""), "limit of 64 tokens");

      assertThat(callers).extracting(Caller::name).containsOnly("oidc:ann");
    }
  }

  private <T> List<T> overfill(IntFunction<CompletableFuture<T>> check, String limit) {
    CompletableFuture<Void> held = new CompletableFuture<>();
    checker.execute(held::join);
    try {
      List<CompletableFuture<T>> waiting =
          IntStream.range(0, Authenticator.CHECKS_WAITING).mapToObj(check).toList();
      assertThatThrownBy(() -> check.apply(Authenticator.CHECKS_WAITING))
          .hasMessageContainingAll("RESOURCE_EXHAUSTED", limit);
      CompletableFuture<Long> aheadOfOther =
          check
              .apply(OTHER)
              .thenApply(done -> waiting.stream().filter(CompletableFuture::isDone).count());
      held.complete(null);
      assertThat(aheadOfOther.join()).as("checks before the other address's").isEqualTo(FLOODERS);
      return waiting.stream().map(CompletableFuture::join).toList();
    } finally {
      held.complete(null);
    }
  }

  private static InetAddress source(int check) {
    return InetAddresses.fromInteger(check == OTHER ? OTHER : check % FLOODERS);
  }

  private static String token(Issuer issuer, int number) {
    try {
      return issuer.sign(issuer.claims("ann").jwtID("t" + number));
    } catch (JOSEException e) {
      throw new AssertionError(e);
    }
  }
}
