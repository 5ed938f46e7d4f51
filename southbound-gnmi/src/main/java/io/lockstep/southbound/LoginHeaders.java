package io.lockstep.southbound;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hashing;
import io.grpc.Metadata;
import io.grpc.Status;
import java.util.regex.Pattern;

/** The username and password that go with a call. Either may be empty. Immutable. */
final class LoginHeaders {
  static final LoginHeaders NONE = new LoginHeaders("", "");

  private static final Metadata.Key<String> USERNAME =
      Metadata.Key.of("username", Metadata.ASCII_STRING_MARSHALLER);
  private static final Metadata.Key<String> PASSWORD =
      Metadata.Key.of("password", Metadata.ASCII_STRING_MARSHALLER);

  private final String username;
  private final String password;
  private final int fingerprint;

  LoginHeaders(String username, String password) {
    this.username = username;
    this.password = password;
    fingerprint = Hashing.sha256().hashString("lockstep login " + password, UTF_8).asInt() & 0xffff;
  }

  Metadata metadata() {
    Metadata headers = new Metadata();
    if (!username.isEmpty()) {
      headers.put(USERNAME, username);
    }
    if (!password.isEmpty()) {
      headers.put(PASSWORD, password);
    }
    return headers;
  }

  /**
   * 16 bits of the password's digest: enough to detect a change, and too few to recover the
   * password. The salt is fixed on purpose: with a salt per target or refusal, every record would
   * leak 16 more bits.
   */
  int fingerprint() {
    return fingerprint;
  }

  /**
   * Masks the password in an error, since some servers, such as gnxi's, quote it. It is masked only
   * where it appears as a value, since masking a word of a well-known sentence would reveal that
   * word.
   */
  Status withoutPassword(Status status) {
    String words = status.getDescription();
    if (password.isEmpty() || words == null || !words.contains(password)) {
      return status;
    }
    String quoted = "([:=\"'] ?|[Pp]assword )" + Pattern.quote(password) + "(?!\\w)";
    return status.withDescription(words.replaceAll(quoted, "$1***"));
  }
}
