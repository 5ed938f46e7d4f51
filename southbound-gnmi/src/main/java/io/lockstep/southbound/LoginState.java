package io.lockstep.southbound;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.southbound.RefusedLogins.PasswordBlock;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The refused passwords that this node knows of, for one device and one set of connection settings.
 * It outlives connections. Thread-safe.
 */
final class LoginState {
  /**
   * The block after a refusal that cost one failed login. At most two of these fit in ten minutes.
   */
  static final Duration SHORT_BLOCK = Duration.ofMinutes(6);

  /** The block after a refusal that cost several failed logins to tell from a lack of rights. */
  static final Duration LONG_BLOCK = Duration.ofMinutes(10);

  private final long settings;
  private final RefusedLogins shared;
  private final InstantSource clock;

  // Guarded by this.
  private final List<PasswordBlock> refusals = new ArrayList<>(0);
  private @Nullable PasswordBlock readRefusal;
  private CompletableFuture<?> firstRead = CompletableFuture.completedFuture(null);
  private CompletableFuture<?> lastCheck = CompletableFuture.completedFuture(null);

  LoginState(long settings, RefusedLogins shared, InstantSource clock) {
    this.settings = settings;
    this.shared = shared;
    this.clock = clock;
  }

  /** A digest of the target's connection settings, which is the same on every node. */
  static long settingsOf(TargetSpec target) {
    Hasher digest = Hashing.sha256().newHasher().putBytes(target.getSecurity().toByteArray());
    String rest =
        target.getAddress()
            + " "
            + target.getDialect()
            + new TreeMap<>(target.getDialectSettingsMap());
    return digest.putString(rest, UTF_8).hash().asLong();
  }

  /** The refusal, seen by this node or another, that forbids a call with this password now. */
  Optional<PasswordBlock> block(String target, LoginHeaders login, boolean isRead) {
    Optional<PasswordBlock> logged = shared.latest(target);
    Optional<PasswordBlock> found;
    synchronized (this) {
      logged
          .filter(it -> it.settings() == settings && !refusals.contains(it))
          .ifPresent(refusals::add);
      refusals.removeIf(refusal -> !isActive(refusal));
      found = refusals.stream().filter(it -> it.password() == login.fingerprint()).findFirst();
      if (found.isEmpty() && isRead) {
        return Optional.ofNullable(readRefusal)
            .filter(it -> isActive(it) && it.password() == login.fingerprint());
      }
    }
    found
        .filter(
            own -> logged.filter(it -> isActive(it) && !it.until().isBefore(own.until())).isEmpty())
        .ifPresent(own -> shared.share(target, own));
    return found;
  }

  /** Blocks a password on every node. */
  PasswordBlock refuse(String target, LoginHeaders login, Duration time, String reason) {
    PasswordBlock refusal = refusal(login, time, reason);
    synchronized (this) {
      refusals.add(refusal);
    }
    shared.share(target, refusal);
    return refusal;
  }

  /**
   * Blocks only this node's reads. Used when no Set has been tried, so the account may be
   * write-only.
   */
  synchronized PasswordBlock refuseReads(LoginHeaders login, String reason) {
    PasswordBlock refusal = refusal(login, LONG_BLOCK, reason);
    readRefusal = refusal;
    return refusal;
  }

  synchronized void noteSetAccepted() {
    readRefusal = null;
  }

  /**
   * Lets the first read test the login, while reads that arrive in the meantime wait for it.
   *
   * @param read completes when the result of the caller's read has been checked
   * @return the future that the caller's read must wait for
   */
  synchronized CompletableFuture<?> joinReads(CompletableFuture<?> read) {
    CompletableFuture<?> ahead = firstRead;
    if (ahead.isDone()) {
      firstRead = read;
    }
    return ahead;
  }

  /**
   * Runs the checks of denied calls one at a time, so that later checks can reuse an earlier
   * verdict.
   */
  <T> CompletableFuture<T> inOrder(Supplier<CompletableFuture<T>> check) {
    CompletableFuture<Boolean> done = new CompletableFuture<>();
    CompletableFuture<?> ahead;
    synchronized (this) {
      ahead = lastCheck;
      lastCheck = done;
    }
    return ahead
        .thenCompose(turn -> check.get())
        .whenComplete((verdict, failure) -> done.complete(true));
  }

  private PasswordBlock refusal(LoginHeaders login, Duration time, String reason) {
    Instant until = clock.instant().plus(time).plusSeconds(1).truncatedTo(ChronoUnit.SECONDS);
    String advice =
        "; the same password is not tried again before "
            + shared.timeOfDay(until).truncatedTo(ChronoUnit.SECONDS);
    return new PasswordBlock(settings, login.fingerprint(), until, reason + advice);
  }

  private boolean isActive(PasswordBlock refusal) {
    return clock.instant().isBefore(refusal.until());
  }
}
