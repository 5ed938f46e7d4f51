package io.lockstep.simulator;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.grpc.Status;
import java.security.MessageDigest;
import java.util.Objects;

/** Lets a call in only with the right {@code username} and {@code password} metadata. */
final class Login implements ServerInterceptor {
  private static final Metadata.Key<String> USERNAME =
      Metadata.Key.of("username", Metadata.ASCII_STRING_MARSHALLER);
  private static final Metadata.Key<String> PASSWORD =
      Metadata.Key.of("password", Metadata.ASCII_STRING_MARSHALLER);

  private final String username;
  private final byte[] password;

  Login(String username, String password) {
    this.username = username;
    this.password = password.getBytes(UTF_8);
  }

  @Override
  public <Q, A> ServerCall.Listener<Q> interceptCall(
      ServerCall<Q, A> call, Metadata headers, ServerCallHandler<Q, A> next) {
    byte[] given = Objects.toString(headers.get(PASSWORD), "").getBytes(UTF_8);
    if (username.equals(headers.get(USERNAME)) && MessageDigest.isEqual(given, password)) {
      return next.startCall(call, headers);
    }
    call.close(
        Status.UNAUTHENTICATED.withDescription("wrong username or password"), new Metadata());
    return new ServerCall.Listener<>() {};
  }
}
