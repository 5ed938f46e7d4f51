package io.lockstep.controller.security;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.net.InetAddresses;
import com.google.protobuf.ByteString;
import io.lockstep.controller.security.authentication.PasswordHash;
import io.lockstep.controller.security.authentication.PasswordVerifier;
import java.net.InetAddress;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class PasswordsTest {
  private static final InetAddress HERE = InetAddresses.forString("192.0.2.1");
  private static final InetAddress THERE = InetAddresses.forString("192.0.2.2");
  private static final PasswordHash STORED = PasswordHash.of("right", 10);

  private final AtomicLong clock = new AtomicLong();
  private final AtomicInteger hashes = new AtomicInteger();
  private final PasswordVerifier passwords =
      new PasswordVerifier(
          task -> {
            hashes.incrementAndGet();
            task.run();
          },
          clock::get);

  @Test
  void aPasswordIsHashedOnceWhetherRightOrWrong() {
    for (int i = 0; i < 100; i++) {
      assertThat(check("alice", "right", HERE)).isTrue();
      assertThat(check("alice", "stale", HERE)).isFalse();
    }

    assertThat(hashes).hasValue(2);
  }

  @Test
  void aRememberedPasswordEndsWithItsHash() {
    check("alice", "right", HERE);

    assertThat(passwords.check("alice", "right", PasswordHash.of("new", 10), HERE, "").join())
        .isFalse();
  }

  @Test
  void aGuesserIsNotToldWhenItIsRightAndLocksOutNobodyElse() {
    check("alice", "right", THERE);
    for (int i = 0; i < PasswordVerifier.GUESSES; i++) {
      assertThat(check("alice", "guess" + i, HERE)).isFalse();
    }

    assertThatThrownBy(() -> check("alice", "right", HERE))
        .hasMessageContaining("RESOURCE_EXHAUSTED");
    assertThat(check("alice", "right", THERE)).isTrue();
    assertThat(check("bob", "right", HERE)).isTrue();
    clock.addAndGet(PasswordVerifier.GUESS_INTERVAL.toNanos());
    assertThat(check("alice", "right", HERE)).isTrue();
    assertThat(check("alice", "one more", HERE)).isFalse();
    assertThatThrownBy(() -> check("alice", "two more", HERE)).hasMessageContaining("limit");
  }

  @Test
  void oneAddressCannotTryAPasswordOnEveryUser() {
    for (int i = 0; i < PasswordVerifier.GUESSES_OF_ADDRESS; i++) {
      check("user" + i, "guess", HERE);
    }

    assertThatThrownBy(() -> check("another", "guess", HERE)).hasMessageContaining("limit");
    assertThat(hashes).hasValue(PasswordVerifier.GUESSES_OF_ADDRESS);
  }

  @Test
  void theHashIsThatOfRfc7914sTestVector() {
    ByteString expected =
        ByteString.fromHex("55ac046e56e3089fec1691c22544b605f94185216dde0465e68b9d57c20dacbc");

    assertThat(new PasswordHash(1, ByteString.copyFromUtf8("salt"), expected).matches("passwd"))
        .isTrue();
  }

  private boolean check(String user, String password, InetAddress source) {
    return passwords.check(user, password, STORED, source, user).join();
  }
}
