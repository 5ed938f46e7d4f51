package io.lockstep.cli.serve;

import io.lockstep.cli.terminal.CommandFailure;
import io.lockstep.controller.gate.Capacity;
import io.lockstep.controller.security.SecurityOptions;
import io.lockstep.controller.security.authentication.OidcSettings;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Help.Visibility;
import picocli.CommandLine.Option;

/** The flags of {@code serve} for TLS, authentication, secrets and limits on concurrent calls. */
final class SecurityFlags {
  @Option(
      names = "--tls-cert",
      paramLabel = "FILE",
      showDefaultValue = Visibility.NEVER,
      description =
          "The node's certificate and its chain, in PEM, for every port. Read again when it changes, as are the next three.")
  @Nullable Path certificate;

  @Option(
      names = "--tls-key",
      paramLabel = "FILE",
      showDefaultValue = Visibility.NEVER,
      description = "Its key.")
  @Nullable Path key;

  @Option(
      names = "--tls-ca",
      paramLabel = "FILE",
      showDefaultValue = Visibility.NEVER,
      description =
          "Who signs the certificates of clients and nodes. Without --users, every client needs one, and is an admin.")
  @Nullable Path authority;

  @Option(
      names = "--users",
      paramLabel = "FILE",
      showDefaultValue = Visibility.NEVER,
      description = "Users and their roles, as 'lockstep user' writes them.")
  @Nullable Path users;

  @Option(
      names = "--oidc-issuer",
      paramLabel = "URL",
      showDefaultValue = Visibility.NEVER,
      description = "Take bearer tokens of this issuer.")
  @Nullable String issuer;

  @Option(
      names = "--oidc-audience",
      paramLabel = "NAME",
      showDefaultValue = Visibility.NEVER,
      description = "Whom a token must be meant for.")
  String audience = "";

  @Option(
      names = "--oidc-keys",
      paramLabel = "URL",
      showDefaultValue = Visibility.NEVER,
      description = "The issuer's keys, if it has no discovery document.")
  @Nullable String keys;

  @Option(
      names = "--oidc-user-claim",
      paramLabel = "CLAIM",
      description = "What names a token's user.")
  String userClaim = "sub";

  @Option(
      names = "--oidc-groups-claim",
      paramLabel = "CLAIM",
      description = "What lists its groups.")
  String groupsClaim = "groups";

  @Option(
      names = "--secret-dir",
      paramLabel = "DIR",
      showDefaultValue = Visibility.NEVER,
      description = "A folder whose files targets may refer to, as file:PATH. Repeatable.")
  List<Path> secretFolders = new ArrayList<>();

  @Option(
      names = "--secret-env",
      paramLabel = "PREFIX",
      showDefaultValue = Visibility.NEVER,
      description = "Targets may refer to variables that begin so, as env:NAME. Repeatable.")
  List<String> secretVariables = new ArrayList<>();

  @Option(
      names = "--insecure",
      description = "Listen beyond loopback with no TLS or no authentication.")
  boolean insecure;

  @Option(
      names = "--max-calls",
      paramLabel = "N",
      description = "How many writes may be in flight on this node, and how many reads.")
  int maxCalls = Capacity.DEFAULT.calls();

  @Option(
      names = "--max-streams",
      paramLabel = "N",
      description = "How many subscriptions, watches and feeds may be open on this node.")
  int maxStreams = Capacity.DEFAULT.streams();

  SecurityOptions options() {
    if (issuer == null && (keys != null || !audience.isEmpty())) {
      throw CommandFailure.usage("--oidc-audience and --oidc-keys need --oidc-issuer");
    }
    return new SecurityOptions()
        .tls(certificate, key)
        .authority(authority)
        .users(users)
        .oidc(
            issuer == null
                ? null
                : new OidcSettings(issuer, audience, keys, userClaim, groupsClaim))
        .secrets(secretFolders, secretVariables)
        .insecure(insecure);
  }

  Capacity capacity() {
    if (maxCalls < 1 || maxStreams < 1) {
      throw CommandFailure.usage("--max-calls and --max-streams must be above zero");
    }
    return Capacity.DEFAULT.with(maxCalls, maxStreams);
  }
}
