package io.lockstep.cli.client;

import io.grpc.Status;
import java.io.IOException;
import java.net.ConnectException;
import java.net.UnknownHostException;
import java.security.cert.CertificateException;
import java.util.Locale;
import java.util.Objects;
import javax.net.ssl.SSLException;

/** Turns gRPC failures into messages for the user. */
final class FailureMessages {
  private FailureMessages() {}

  /** Whether the TLS handshake failed, which a retry does not fix. */
  static boolean isTls(Status status) {
    return has(status, SSLException.class) || has(status, CertificateException.class);
  }

  static String of(Status status, boolean tls) {
    String description = Objects.requireNonNullElse(status.getDescription(), "");
    Throwable cause = status.getCause();
    if (cause != null && isTls(status)) {
      return ofTls(root(cause));
    }
    if (has(status, UnknownHostException.class)) {
      return "no such host";
    }
    if (has(status, ConnectException.class) && cause != null) {
      return root(cause).replaceFirst(":.*", "").toLowerCase(Locale.ROOT);
    }
    if (cause != null && root(cause).contains("First received frame was not SETTINGS")) {
      return tls ? "it does not speak gRPC" : "it does not speak gRPC in plain text; try --tls";
    }
    if (description.startsWith("Network closed") || has(status, IOException.class)) {
      return tls ? "it closed the connection" : "it closed the connection, or wants --tls";
    }
    if (status.getCode() == Status.Code.DEADLINE_EXCEEDED) {
      return "no answer in time";
    }
    return description.isEmpty() ? status.getCode().name() : description;
  }

  static String root(Throwable failure) {
    Throwable root = failure;
    while (root.getCause() != null) {
      root = root.getCause();
    }
    return Objects.requireNonNullElse(root.getMessage(), root.getClass().getSimpleName());
  }

  private static String ofTls(String detail) {
    if (detail.startsWith("not an SSL/TLS record")) {
      return "it does not speak TLS";
    }
    if (detail.contains("valid certification path") || detail.contains("trust anchors")) {
      return "its certificate is not from a trusted authority; see --tls-ca";
    }
    if (detail.contains("certificate_required") || detail.contains("bad_certificate")) {
      return "it wants a client certificate that it trusts; see --tls-cert";
    }
    return "TLS failed: " + detail;
  }

  private static boolean has(Status status, Class<? extends Throwable> kind) {
    for (Throwable cause = status.getCause(); cause != null; cause = cause.getCause()) {
      if (kind.isInstance(cause)) {
        return true;
      }
    }
    return false;
  }
}
