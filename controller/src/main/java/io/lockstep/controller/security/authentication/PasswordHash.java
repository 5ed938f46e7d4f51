package io.lockstep.controller.security.authentication;

import com.google.protobuf.ByteString;
import io.lockstep.model.BadInput;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.text.Normalizer;
import java.util.Base64;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.PBEKeySpec;

/** A salted PBKDF2 hash, written as {@code pbkdf2-sha256$ROUNDS$SALT$HASH} in base64. */
public record PasswordHash(int rounds, ByteString salt, ByteString hash) {
  /** What OWASP advises for PBKDF2 with SHA-256. */
  public static final int ROUNDS = 600_000;

  public static final int MAX_PASSWORD_LENGTH = 1024;

  private static final int SALT_BYTES = 16;
  private static final int HASH_BITS = 256;
  private static final Pattern TEXT =
      Pattern.compile(
          "pbkdf2-sha256\\$([1-9][0-9]{0,6})\\$([A-Za-z0-9+/]{22})\\$([A-Za-z0-9+/]{43})");

  public static PasswordHash of(String password, int rounds) {
    byte[] random = new byte[SALT_BYTES];
    new SecureRandom().nextBytes(random);
    ByteString salt = ByteString.copyFrom(random);
    return new PasswordHash(rounds, salt, ByteString.copyFrom(derive(password, salt, rounds)));
  }

  static PasswordHash parse(String text) throws BadInput {
    Matcher parts = TEXT.matcher(text);
    if (!parts.matches()) {
      throw new BadInput("a password must be a hash, as 'lockstep user' writes it");
    }
    return new PasswordHash(
        Integer.parseInt(parts.group(1)),
        ByteString.copyFrom(Base64.getDecoder().decode(parts.group(2))),
        ByteString.copyFrom(Base64.getDecoder().decode(parts.group(3))));
  }

  /** Slow on purpose. */
  public boolean matches(String password) {
    return MessageDigest.isEqual(derive(password, salt, rounds), hash.toByteArray());
  }

  String text() {
    Base64.Encoder base64 = Base64.getEncoder().withoutPadding();
    return "pbkdf2-sha256$%s$%s$%s"
        .formatted(
            rounds,
            base64.encodeToString(salt.toByteArray()),
            base64.encodeToString(hash.toByteArray()));
  }

  /** Normalizes the password, since keyboards differ in how they encode an accented letter. */
  private static byte[] derive(String password, ByteString salt, int rounds) {
    char[] characters = Normalizer.normalize(password, Normalizer.Form.NFC).toCharArray();
    try {
      return SecretKeyFactory.getInstance("PBKDF2WithHmacSHA256")
          .generateSecret(new PBEKeySpec(characters, salt.toByteArray(), rounds, HASH_BITS))
          .getEncoded();
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("this Java has no PBKDF2", e);
    }
  }

  @Override
  public String toString() {
    return "a password's hash";
  }
}
