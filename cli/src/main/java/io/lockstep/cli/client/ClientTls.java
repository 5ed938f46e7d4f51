package io.lockstep.cli.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.grpc.ChannelCredentials;
import io.grpc.TlsChannelCredentials;
import io.lockstep.model.BadInput;
import io.lockstep.model.input.TextFiles;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * TLS to the nodes, from PEM files.
 *
 * @param ca the authorities to trust, or null for the system's
 * @param serverName the name to expect in a node's certificate, or null for its address
 */
public record ClientTls(
    @Nullable Path ca,
    @Nullable Path certificate,
    @Nullable Path key,
    @Nullable String serverName) {

  ChannelCredentials credentials() throws IOException {
    TlsChannelCredentials.Builder credentials = TlsChannelCredentials.newBuilder();
    if (ca != null) {
      credentials.trustManager(pem(ca, "CERTIFICATE-----", "certificate"));
    }
    if (certificate != null && key != null) {
      credentials.keyManager(
          pem(certificate, "CERTIFICATE-----", "certificate"),
          pem(key, "BEGIN PRIVATE KEY-----", "unencrypted PKCS #8 key"));
    }
    return credentials.build();
  }

  /** Checks the file first, because Netty's error would not name the file. */
  private static InputStream pem(Path file, String mark, String what) throws IOException {
    String text;
    try {
      text = TextFiles.read(file);
    } catch (BadInput e) {
      throw new IOException(e.getMessage(), e);
    }
    if (!text.contains(mark)) {
      throw new IOException(file + ": holds no " + what + " in PEM");
    }
    return new ByteArrayInputStream(text.getBytes(UTF_8));
  }
}
