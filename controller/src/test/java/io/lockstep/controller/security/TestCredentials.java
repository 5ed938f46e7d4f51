package io.lockstep.controller.security;

import io.grpc.TlsChannelCredentials;
import io.grpc.netty.NettyChannelBuilder;
import io.lockstep.controller.Api;
import io.lockstep.controller.security.authentication.PasswordHash;
import io.lockstep.controller.security.authentication.UserAccount;
import io.lockstep.controller.security.authentication.UsersFile;
import io.lockstep.controller.security.authorization.Grant;
import io.lockstep.controller.security.authorization.Role;
import io.lockstep.controller.security.tls.CertificateAuthority;
import io.lockstep.controller.security.tls.KeyAndChain;
import io.lockstep.controller.security.tls.Pem;
import io.lockstep.controller.security.tls.ReloadingKeyManager;
import io.lockstep.controller.security.tls.TlsMaterial;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** A folder with a CA, a node's certificate and a users file, and clients who use them. */
final class TestCredentials implements AutoCloseable {
  static final Duration DAY = Duration.ofDays(1);

  /** Few iterations, since the tests are not about how slow a hash is. */
  private static final int ROUNDS = 10;

  private final Path folder;
  private final Map<String, UserAccount> accounts = new TreeMap<>();
  private final List<Api> clients = new ArrayList<>();
  final CertificateAuthority authority = CertificateAuthority.create(DAY);

  TestCredentials(Path folder) {
    this.folder = folder;
    write("ca.pem", Pem.of(authority.own().certificate()));
    install(authority.node("n1", List.of("127.0.0.1"), DAY));
    add("root", Grant.everywhere(Role.ADMIN));
  }

  static String password(String user) {
    return user + "'s password";
  }

  static Grant on(Role role, String glob, String... paths) {
    return new Grant(role, List.of(glob), Map.of(), List.of(paths));
  }

  SecurityOptions options() {
    return new SecurityOptions()
        .tls(folder.resolve("node.pem"), folder.resolve("node.key"))
        .authority(folder.resolve("ca.pem"))
        .users(folder.resolve("users.json"));
  }

  void install(KeyAndChain node) {
    write("node.key", Pem.of(node.key()));
    write("node.pem", Pem.of(node.certificate()));
  }

  void add(String name, Grant... grants) {
    PasswordHash hash = UserAccount.isLocal(name) ? PasswordHash.of(password(name), ROUNDS) : null;
    accounts.put(name, new UserAccount(name, hash, List.of(grants)));
    write("users.json", UsersFile.format(accounts.values()));
  }

  void remove(String name) {
    accounts.remove(name);
    write("users.json", UsersFile.format(accounts.values()));
  }

  /** A new connection, with a client certificate unless that is null. */
  Api connect(String address, KeyAndChain certificate) {
    try {
      var tls = TlsChannelCredentials.newBuilder().trustManager(folder.resolve("ca.pem").toFile());
      if (certificate != null) {
        TlsMaterial own = new TlsMaterial(certificate, List.of());
        tls.keyManager(new ReloadingKeyManager(() -> own));
      }
      clients.add(new Api(NettyChannelBuilder.forTarget(address, tls.build()).build()));
      return clients.get(clients.size() - 1);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static Api as(Api connection, String user) {
    return connection.with("username", user).with("password", password(user));
  }

  void write(String name, String text) {
    try {
      Path draft = Files.writeString(folder.resolve("draft"), text);
      Files.move(draft, folder.resolve(name), StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() {
    clients.forEach(Api::close);
  }
}
