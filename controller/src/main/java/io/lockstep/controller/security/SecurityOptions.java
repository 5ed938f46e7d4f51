package io.lockstep.controller.security;

import io.lockstep.controller.security.authentication.OidcSettings;
import io.lockstep.model.BadInput;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A node's security settings, as a mutable builder. All are off by default. Not thread-safe. */
public final class SecurityOptions {
  @Nullable Path certificate;
  @Nullable Path key;
  @Nullable Path authority;
  @Nullable Path users;
  @Nullable OidcSettings oidc;
  List<Path> secretFolders = List.of();
  List<String> secretVariables = List.of();
  boolean insecure;

  public SecurityOptions tls(@Nullable Path certificateFile, @Nullable Path keyFile) {
    certificate = certificateFile;
    key = keyFile;
    return this;
  }

  /** The CA that signs the certificates of clients and of the other nodes. */
  public SecurityOptions authority(@Nullable Path file) {
    authority = file;
    return this;
  }

  public SecurityOptions users(@Nullable Path file) {
    users = file;
    return this;
  }

  public SecurityOptions oidc(@Nullable OidcSettings issuer) {
    oidc = issuer;
    return this;
  }

  /**
   * Where device credentials may be read: these folders, and environment variables with these
   * prefixes.
   */
  public SecurityOptions secrets(List<Path> folders, List<String> variablePrefixes) {
    secretFolders = List.copyOf(folders);
    secretVariables = List.copyOf(variablePrefixes);
    return this;
  }

  /** Lets the node listen beyond loopback with no TLS or no authentication. */
  public SecurityOptions insecure(boolean allowed) {
    insecure = allowed;
    return this;
  }

  void check() throws BadInput {
    if ((certificate == null) != (key == null)) {
      throw new BadInput("--tls-cert and --tls-key must be given together");
    }
    if (authority != null && certificate == null) {
      throw new BadInput("--tls-ca needs --tls-cert and --tls-key");
    }
    if (oidc != null) {
      oidc.check();
      if (users == null) {
        throw new BadInput(
            "--oidc-issuer needs --users, which gives subjects and groups their roles");
      }
    }
  }
}
