package io.lockstep.southbound;

import java.time.Instant;
import java.util.Optional;

/** Where the nodes of a cluster share the logins that devices have refused. No method blocks. */
public interface RefusedLogins {
  /** For a connector that shares nothing. */
  RefusedLogins NONE =
      new RefusedLogins() {
        @Override
        public Optional<PasswordBlock> latest(String target) {
          return Optional.empty();
        }

        @Override
        public void share(String target, PasswordBlock refusal) {}
      };

  /**
   * A password that is not to be tried for a while.
   *
   * @param settings a digest of the connection's settings, which hold no secret
   * @param password 16 bits of the password's digest
   */
  record PasswordBlock(long settings, int password, Instant until, String reason) {}

  Optional<PasswordBlock> latest(String target);

  /** The time of day at a time on the clock that blocks run on. */
  default Instant timeOfDay(Instant time) {
    return time;
  }

  /**
   * Best effort: the refusal may be lost, and is shared again while {@link #latest} returns an
   * older one.
   */
  void share(String target, PasswordBlock refusal);
}
