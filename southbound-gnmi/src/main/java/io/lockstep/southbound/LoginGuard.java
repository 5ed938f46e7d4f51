package io.lockstep.southbound;

import io.grpc.Status;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.southbound.ErrorClassifier.Meaning;
import io.lockstep.southbound.RefusedLogins.PasswordBlock;
import io.lockstep.southbound.UnaryCall.Result;
import io.lockstep.southbound.WriteOutcome.Kind;
import java.time.Duration;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a connection's calls from locking the account, which devices do after a few failed logins.
 * A call with a password that the device has recently refused fails without being sent. A denied
 * call gets a {@link LoginCheck}. Thread-safe.
 */
final class LoginGuard {
  /** How long a read waits for an earlier read to test the login. A failed login can be slow. */
  private static final Duration FIRST_READ_WAIT = Duration.ofSeconds(5);

  enum CallType {
    /** Many servers need no login for Capabilities, so its success proves nothing. */
    CAPABILITIES,
    READ,
    EMPTY_SET,
    SET
  }

  /** Starts a call with the given login. */
  interface Call<A> extends Function<LoginHeaders, CompletableFuture<Result<A>>> {}

  private final DeviceConnection connection;
  private final GnmiConnector connector;
  private final String target;

  /** Empty for a target without a username, which has no account to lock. */
  private final OptionalLong settings;

  private volatile @Nullable Call<?> emptySet;

  /**
   * Whether the last call was blocked. If so, the next call rereads the password, which may be
   * fixed.
   */
  private volatile boolean wasBlocked;

  LoginGuard(DeviceConnection connection, GnmiConnector connector, TargetSpec spec) {
    this.connection = connection;
    this.connector = connector;
    target = spec.getName();
    settings =
        spec.getSecurity().getUsername().isEmpty()
            ? OptionalLong.empty()
            : OptionalLong.of(LoginState.settingsOf(spec));
  }

  private @Nullable LoginState account() {
    return settings.isEmpty() ? null : connector.loginState(settings.getAsLong());
  }

  /** Gives the checks a way to send an empty Set, with the election ID of the latest write. */
  void checkSetsWith(Call<?> call) {
    emptySet = call;
  }

  /**
   * Runs a call. The result has a verdict if the call was blocked, or if its denial was checked.
   */
  <A> CompletableFuture<Result<A>> run(Dialect dialect, CallType type, Call<A> call) {
    LoginState account = account();
    if (account == null || type != CallType.READ) {
      return unlessBlocked(dialect, type, call);
    }
    CompletableFuture<Boolean> judged = new CompletableFuture<>();
    return connection
        .awaitWithTimeout(FIRST_READ_WAIT, account.joinReads(judged))
        .thenCompose(turn -> unlessBlocked(dialect, type, call))
        .whenComplete((result, failure) -> judged.complete(true));
  }

  private <A> CompletableFuture<Result<A>> unlessBlocked(
      Dialect dialect, CallType type, Call<A> call) {
    Supplier<CompletableFuture<Result<A>>> send =
        () -> {
          LoginHeaders login = connection.login();
          return call.apply(login).thenCompose(result -> checkDenial(dialect, type, login, result));
        };
    if (!wasBlocked && block(type).isEmpty()) {
      return send.get();
    }
    return connection
        .rereadPassword()
        .thenCompose(
            reread -> {
              Optional<PasswordBlock> block = block(type);
              wasBlocked = block.isPresent();
              return block.isEmpty()
                  ? send.get()
                  : CompletableFuture.completedFuture(
                      Result.of(new WriteOutcome(Kind.DENIED, block.get().reason())));
            });
  }

  private Optional<PasswordBlock> block(CallType type) {
    LoginState account = account();
    return account == null
        ? Optional.empty()
        : account.block(target, connection.login(), type == CallType.READ);
  }

  private <A> CompletableFuture<Result<A>> checkDenial(
      Dialect dialect, CallType type, LoginHeaders login, Result<A> result) {
    Status status = result.status();
    LoginState account = account();
    if (account != null && status.isOk() && (type == CallType.SET || type == CallType.EMPTY_SET)) {
      account.noteSetAccepted();
    }
    if (status.isOk() || !result.fromDevice()) {
      return CompletableFuture.completedFuture(result);
    }
    Meaning meaning = dialect.answers().meaning(status);
    if (meaning != Meaning.BAD_LOGIN && meaning != Meaning.NEWER_MASTER) {
      return CompletableFuture.completedFuture(result);
    }
    LoginCheck check = new LoginCheck(connection, dialect, target, account, login, emptySet);
    return connection
        .rereadPassword()
        .thenCompose(
            reread -> {
              if (connection.login().fingerprint() != login.fingerprint()) {
                // The password has changed since this call, so there is no need to check or block
                // the old one.
                return CompletableFuture.completedFuture(meaning.outcome(status));
              }
              return account == null
                  ? check.of(type, status)
                  : account.inOrder(() -> check.of(type, status));
            })
        .thenApply(result::with);
  }
}
