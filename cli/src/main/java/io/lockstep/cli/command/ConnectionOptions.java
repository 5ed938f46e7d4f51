package io.lockstep.cli.command;

import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Declares the connection options. {@link ConnectionResolver} reads them and the environment. */
public final class ConnectionOptions {
  /** Help lists these options after a command's own options. */
  private static final int LAST = 1000;

  @Option(
      names = {"-a", "--address"},
      paramLabel = "HOST:PORT[,...]",
      order = LAST,
      description =
          "The nodes to try (default: "
              + ConnectionResolver.DEFAULT_ADDRESS
              + "). This option and those below"
              + " can be set as LOCKSTEP_ADDRESS, LOCKSTEP_TLS_CA and so on.")
  @Nullable String address;

  @Option(
      names = "--format",
      paramLabel = "text|json",
      order = LAST + 1,
      description = "Print for people, or for scripts.")
  @Nullable String format;

  @Option(
      names = "--timeout",
      paramLabel = "TIME",
      order = LAST + 2,
      description = "How long to wait for a node, an answer or a device's progress.")
  @Nullable String timeout;

  @Option(
      names = "--tls",
      order = LAST + 3,
      description = "Use TLS. Any --tls-* option implies it.")
  @Nullable Boolean tls;

  @Option(
      names = "--tls-ca",
      paramLabel = "FILE",
      order = LAST + 4,
      description = "Trust these authorities instead of the system's.")
  @Nullable String ca;

  @Option(
      names = "--tls-cert",
      paramLabel = "FILE",
      order = LAST + 5,
      description = "A client certificate.")
  @Nullable String certificate;

  @Option(names = "--tls-key", paramLabel = "FILE", order = LAST + 6, description = "Its key.")
  @Nullable String key;

  @Option(
      names = "--tls-server-name",
      paramLabel = "NAME",
      order = LAST + 7,
      description = "The name to expect in a node's certificate.")
  @Nullable String serverName;

  @Option(
      names = {"-u", "--username"},
      paramLabel = "NAME",
      order = LAST + 8,
      description = "The user.")
  @Nullable String username;

  @Option(
      names = "--password-file",
      paramLabel = "FILE",
      order = LAST + 9,
      description = "Its password. Else LOCKSTEP_PASSWORD holds it, or it is asked for.")
  @Nullable String passwordFile;

  @Option(
      names = "--token-file",
      paramLabel = "FILE",
      order = LAST + 10,
      description = "A bearer token. Else LOCKSTEP_TOKEN may hold one.")
  @Nullable String tokenFile;

  @Option(
      names = "--allow-plaintext",
      order = LAST + 11,
      description = "Send a password or token to another host even without TLS.")
  @Nullable Boolean allowPlaintext;
}
