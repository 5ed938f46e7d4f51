package io.lockstep.controller.security.authentication;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import com.google.common.hash.HashCode;
import com.google.common.hash.HashFunction;
import com.google.common.hash.Hashing;
import com.google.protobuf.ByteString;
import io.lockstep.controller.security.authorization.AccessDenied;
import io.lockstep.controller.security.authorization.TokenBucket;
import java.net.InetAddress;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Checks passwords, and limits the rate of wrong guesses. Results are cached, so only the first
 * call with a password costs a hash, and a client that keeps sending an old password is not counted
 * as guessing. Thread-safe, and never blocks.
 */
public final class PasswordVerifier {
  /** The burst of wrong passwords for one user from one address. After it, one per interval. */
  public static final int GUESSES = 5;

  public static final Duration GUESS_INTERVAL = Duration.ofSeconds(10);

  /** The burst of wrong passwords from one address, for all users together. */
  public static final int GUESSES_OF_ADDRESS = 30;

  private static final Duration ADDRESS_INTERVAL = Duration.ofSeconds(2);
  private static final int REMEMBERED = 50_000;

  private record Guesser(String address, String user) {}

  private final CheckQueue hashing;
  private final LongSupplier nanos;
  private final HashFunction fingerprints;

  /**
   * Checked in place of an unknown user's hash, so that timing does not reveal which users exist.
   */
  private final PasswordHash dummyHash;

  private final Cache<HashCode, CompletableFuture<Boolean>> verdicts =
      CacheBuilder.newBuilder().maximumSize(REMEMBERED).build();
  private final Cache<Guesser, TokenBucket> guessers =
      CacheBuilder.newBuilder().maximumSize(REMEMBERED).build();
  private final Cache<String, TokenBucket> addresses =
      CacheBuilder.newBuilder().maximumSize(REMEMBERED).build();

  public PasswordVerifier(Executor hashing, LongSupplier nanos) {
    this.hashing = new CheckQueue(hashing, "passwords");
    this.nanos = nanos;
    byte[] key = new byte[32];
    new SecureRandom().nextBytes(key);
    fingerprints = Hashing.hmacSha256(key);
    dummyHash = new PasswordHash(PasswordHash.ROUNDS, ByteString.copyFrom(key), ByteString.EMPTY);
  }

  /**
   * @param stored null if there is no such user, or the user has no password
   * @param who for the log
   */
  public CompletableFuture<Boolean> check(
      String user, String password, @Nullable PasswordHash stored, InetAddress source, String who) {
    PasswordHash hash = stored == null ? dummyHash : stored;
    Guesser guesser = new Guesser(RequestCredentials.network(source), user);
    // Throttle before using the cache, or a throttled guesser would still learn when a guess is
    // right.
    TokenBucket guesses = guessers.getIfPresent(guesser);
    if (guesses != null && guesses.isSpent()) {
      throw throttled(who);
    }
    HashCode fingerprint =
        fingerprints
            .newHasher()
            .putBytes(hash.hash().asReadOnlyByteBuffer())
            .putInt(user.length())
            .putUnencodedChars(user)
            .putUnencodedChars(password)
            .hash();
    CompletableFuture<Boolean> known = verdicts.getIfPresent(fingerprint);
    return known != null
        ? known
        : verdicts
            .asMap()
            .computeIfAbsent(fingerprint, unused -> start(guesser, source, hash, password, who));
  }

  /** Takes the tokens before hashing, so that concurrent guesses all count. */
  private CompletableFuture<Boolean> start(
      Guesser guesser, InetAddress source, PasswordHash hash, String password, String who) {
    TokenBucket ofUser =
        guessers
            .asMap()
            .computeIfAbsent(guesser, unused -> new TokenBucket(GUESSES, GUESS_INTERVAL, nanos));
    TokenBucket ofAddress =
        addresses
            .asMap()
            .computeIfAbsent(
                guesser.address,
                unused -> new TokenBucket(GUESSES_OF_ADDRESS, ADDRESS_INTERVAL, nanos));
    if (!ofUser.take() || !ofAddress.take()) {
      throw throttled(who);
    }
    return hashing.submit(
        source,
        who,
        () -> {
          boolean right = hash.matches(password);
          if (right) {
            ofUser.giveBack();
            ofAddress.giveBack();
          }
          return right;
        });
  }

  private static AccessDenied throttled(String who) {
    return AccessDenied.throttled(
        who,
        "the limit of wrong passwords from this address is reached; try again in "
            + GUESS_INTERVAL.toSeconds()
            + " s");
  }
}
