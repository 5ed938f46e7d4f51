package io.lockstep.southbound;

import io.grpc.Status;
import io.lockstep.api.gnmi.Path;
import io.lockstep.api.gnmi.PathElem;
import io.lockstep.southbound.ErrorClassifier.Meaning;
import io.lockstep.southbound.LoginGuard.Call;
import io.lockstep.southbound.LoginGuard.CallType;
import io.lockstep.southbound.RefusedLogins.PasswordBlock;
import io.lockstep.southbound.UnaryCall.Result;
import io.lockstep.southbound.WriteOutcome.Kind;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Finds out why a call was denied, with calls that need few rights: an empty Set, and a read of a
 * node that no model has. If the device admits either, the login works and the denial counts as a
 * refusal. If it denies both, the password is blocked.
 *
 * @param account null if the target has no account to block
 * @param emptySet sends an empty Set; null if nothing has been written on the connection
 */
record LoginCheck(
    DeviceConnection connection,
    Dialect dialect,
    String target,
    @Nullable LoginState account,
    LoginHeaders login,
    @Nullable Call<?> emptySet) {
  private static final Path NO_NODE =
      Path.newBuilder().addElem(PathElem.newBuilder().setName("lockstep-login-check")).build();

  CompletableFuture<WriteOutcome> of(CallType type, Status denial) {
    Optional<PasswordBlock> known = block(type == CallType.READ);
    if (known.isPresent()) {
      return denied(known.get().reason());
    }
    if (type == CallType.SET && emptySet != null) {
      return emptySet
          .apply(login)
          .thenCompose(
              answer ->
                  classify(
                      denial,
                      answer,
                      again -> afterEmptySet(denial, again, LoginState.LONG_BLOCK)));
    }
    if (type == CallType.EMPTY_SET || type == CallType.SET) {
      return afterEmptySet(denial, denial, LoginState.SHORT_BLOCK);
    }
    if (!mayBeAboutRights(denial)) {
      return refuse(denial, LoginState.SHORT_BLOCK);
    }
    if (account == null) {
      return done(Meaning.REFUSAL.outcome(denial));
    }
    return read()
        .thenCompose(answer -> classify(denial, answer, again -> afterRead(account, denial)));
  }

  /** Continues after an empty Set was denied, which also happens to a read-only account. */
  private CompletableFuture<WriteOutcome> afterEmptySet(
      Status denial, Status ofEmptySet, Duration block) {
    if (dialect.answers().meaning(ofEmptySet) == Meaning.NEWER_MASTER) {
      return done(Meaning.NEWER_MASTER.outcome(ofEmptySet));
    }
    if (block(true).isPresent()) {
      return refuse(ofEmptySet, LoginState.LONG_BLOCK);
    }
    if (!mayBeAboutRights(ofEmptySet)) {
      return refuse(ofEmptySet, block);
    }
    return read()
        .thenCompose(
            answer -> classify(denial, answer, again -> refuse(ofEmptySet, LoginState.LONG_BLOCK)));
  }

  /**
   * Continues after the test read was denied, which also happens to an account limited to some
   * paths.
   */
  private CompletableFuture<WriteOutcome> afterRead(LoginState known, Status denial) {
    Function<Status, CompletableFuture<WriteOutcome>> onlyReads =
        status ->
            denied(known.refuseReads(login, Meaning.BAD_LOGIN.outcome(status).reason()).reason());
    if (emptySet == null) {
      return onlyReads.apply(denial);
    }
    return emptySet
        .apply(login)
        .thenCompose(
            answer ->
                !answer.fromDevice()
                    ? onlyReads.apply(denial)
                    : classify(
                        denial,
                        answer,
                        again ->
                            dialect.answers().meaning(again) == Meaning.NEWER_MASTER
                                ? done(Meaning.REFUSAL.outcome(denial))
                                : refuse(denial, LoginState.LONG_BLOCK)));
  }

  /**
   * Classifies the first denial from the check's answer, unless the check's own call was denied
   * too.
   */
  private CompletableFuture<WriteOutcome> classify(
      Status denial, Result<?> answer, Function<Status, CompletableFuture<WriteOutcome>> ifDenied) {
    Kind kind =
        answer.fromDevice() ? dialect.answers().outcome(answer.status()).kind() : Kind.TIMED_OUT;
    return switch (kind) {
      case ACCEPTED, REFUSED -> done(Meaning.REFUSAL.outcome(denial));
      case DENIED -> ifDenied.apply(answer.status());
      default ->
          done(
              new WriteOutcome(
                  Kind.BUSY,
                  "the device denied the call, and did not answer a check of the login: "
                      + DeviceErrors.describe(denial)));
    };
  }

  private static boolean mayBeAboutRights(Status denial) {
    return denial.getCode() == Status.Code.PERMISSION_DENIED;
  }

  private CompletableFuture<? extends Result<?>> read() {
    return PathReader.call(
            connection,
            dialect,
            login,
            List.of(DevicePaths.withOrigin(dialect, NO_NODE.toBuilder())))
        .exceptionally(failure -> new Result<>(Status.fromThrowable(failure), null, false));
  }

  private Optional<PasswordBlock> block(boolean ofReads) {
    return account == null ? Optional.empty() : account.block(target, login, ofReads);
  }

  private CompletableFuture<WriteOutcome> refuse(Status denial, Duration block) {
    String reason = Meaning.BAD_LOGIN.outcome(denial).reason();
    return denied(account == null ? reason : account.refuse(target, login, block, reason).reason());
  }

  private static CompletableFuture<WriteOutcome> denied(String reason) {
    return done(new WriteOutcome(Kind.DENIED, reason));
  }

  private static CompletableFuture<WriteOutcome> done(WriteOutcome outcome) {
    return CompletableFuture.completedFuture(outcome);
  }
}
