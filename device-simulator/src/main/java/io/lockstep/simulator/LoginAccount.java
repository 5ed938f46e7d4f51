package io.lockstep.simulator;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.grpc.Status;
import io.lockstep.api.gnmi.gNMIGrpc;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * An account, which admits a call only with the right {@code username} and {@code password}
 * metadata. Each call counts as one login. Thread-safe.
 */
final class LoginAccount implements ServerInterceptor {
  private static final Metadata.Key<String> USERNAME =
      Metadata.Key.of("username", Metadata.ASCII_STRING_MARSHALLER);
  private static final Metadata.Key<String> PASSWORD =
      Metadata.Key.of("password", Metadata.ASCII_STRING_MARSHALLER);

  private final String username;
  private String password;
  private Status.Code code = Status.Code.UNAUTHENTICATED;
  private int lockAfter;
  private long failuresInARow;
  private long failures;

  LoginAccount(String username, String password) {
    this.username = username;
    this.password = password;
  }

  /** Another account with the same name and password. */
  synchronized LoginAccount copy() {
    return new LoginAccount(username, password);
  }

  synchronized void changePassword(String next) {
    password = next;
  }

  synchronized void answerWith(Status.Code next) {
    if (next != Status.Code.UNAUTHENTICATED && next != Status.Code.PERMISSION_DENIED) {
      throw new IllegalArgumentException(
          "a failed login gets UNAUTHENTICATED or PERMISSION_DENIED, not " + next);
    }
    code = next;
  }

  synchronized void lockAfter(int count) {
    if (count < 1) {
      throw new IllegalArgumentException("an account locks after one failed login or more");
    }
    lockAfter = count;
    failuresInARow = 0;
  }

  synchronized void heal() {
    code = Status.Code.UNAUTHENTICATED;
    lockAfter = 0;
  }

  synchronized long failures() {
    return failures;
  }

  synchronized boolean isLocked() {
    return lockAfter > 0 && failuresInARow >= lockAfter;
  }

  synchronized List<String> describe() {
    List<String> words = new ArrayList<>();
    if (lockAfter > 0) {
      words.add(
          isLocked() ? "its account is locked" : "locks after " + lockAfter + " failed logins");
    }
    if (code != Status.Code.UNAUTHENTICATED) {
      words.add("failed logins get " + code);
    }
    return words;
  }

  @Override
  public <Q, A> ServerCall.Listener<Q> interceptCall(
      ServerCall<Q, A> call, Metadata headers, ServerCallHandler<Q, A> next) {
    Status status = check(call.getMethodDescriptor().getFullMethodName(), headers);
    if (status.isOk()) {
      return next.startCall(call, headers);
    }
    call.close(status, new Metadata());
    return new ServerCall.Listener<>() {};
  }

  private synchronized Status check(String method, Metadata headers) {
    if (code == Status.Code.PERMISSION_DENIED
        && method.equals(gNMIGrpc.getCapabilitiesMethod().getFullMethodName())) {
      return Status.OK;
    }
    byte[] given = Objects.toString(headers.get(PASSWORD), "").getBytes(UTF_8);
    boolean locked = isLocked();
    if (!locked
        && username.equals(headers.get(USERNAME))
        && MessageDigest.isEqual(given, password.getBytes(UTF_8))) {
      failuresInARow = 0;
      return Status.OK;
    }
    failures++;
    failuresInARow++;
    return code.toStatus()
        .withDescription(locked ? "the account is locked" : "wrong username or password");
  }
}
