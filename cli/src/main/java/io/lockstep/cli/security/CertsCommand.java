package io.lockstep.cli.security;

import com.google.common.net.InetAddresses;
import io.lockstep.cli.terminal.CommandFailure;
import io.lockstep.cli.terminal.ExitCode;
import io.lockstep.cli.terminal.Subcommand;
import io.lockstep.controller.node.NodeOptions;
import io.lockstep.controller.security.authentication.UserAccount;
import io.lockstep.controller.security.tls.CertificateAuthority;
import io.lockstep.controller.security.tls.KeyAndChain;
import io.lockstep.controller.security.tls.Pem;
import io.lockstep.model.BadInput;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Creates a certificate authority for a lab, and certificates signed by it. */
@Command(
    name = "certs",
    description = "Make a lab CA, and certificates for nodes and clients.",
    footer = {
      "The CA is DIR/ca.pem and DIR/ca.key, and is kept if it is there. Each node and client gets",
      "NAME.pem and NAME.key. With none named, they are the node n1 and the client admin.",
      "",
      "Example:",
      "  lockstep certs ./tls",
      "  lockstep certs ./tls --node n1=ctl1.example.net,10.0.0.1 --node n2=10.0.0.2 --client alice"
    })
public final class CertsCommand extends Subcommand {
  private static final Duration CA_LIFETIME = Duration.ofDays(3650);
  private static final String CA = "ca";
  private static final List<String> LOOPBACK = List.of("localhost", "127.0.0.1", "::1");

  @Parameters(paramLabel = "DIR", description = "Where the files go. It is made if there is none.")
  Path folder = Path.of("");

  @Option(
      names = "--node",
      paramLabel = "ID[=HOST,...]",
      description =
          "A node, with the names and addresses at which clients reach it besides loopback.")
  List<String> nodes = new ArrayList<>();

  @Option(names = "--client", paramLabel = "USER", description = "A client, by its user's name.")
  List<String> clients = new ArrayList<>();

  @Option(
      names = "--days",
      paramLabel = "N",
      description = "How long they are valid (default: 365).")
  int days = 365;

  @Option(
      names = "--renew",
      description = "Replace those that are there. Running nodes take them up.")
  boolean renew;

  @Override
  protected ExitCode run() throws BadInput, IOException {
    if (days < 1 || days > CA_LIFETIME.toDays()) {
      throw CommandFailure.usage("--days must be from 1 to " + CA_LIFETIME.toDays());
    }
    Map<String, Function<CertificateAuthority, KeyAndChain>> wanted = wanted(Duration.ofDays(days));
    Files.createDirectories(folder);
    CertificateAuthority authority = authority();
    for (Map.Entry<String, Function<CertificateAuthority, KeyAndChain>> each : wanted.entrySet()) {
      write(each.getKey(), each.getValue().apply(authority));
    }
    return ExitCode.DONE;
  }

  /** Checks all requested certificates before any file is written. */
  private Map<String, Function<CertificateAuthority, KeyAndChain>> wanted(Duration lifetime) {
    boolean usual = nodes.isEmpty() && clients.isEmpty();
    Map<String, Function<CertificateAuthority, KeyAndChain>> wanted = new LinkedHashMap<>();
    for (String node : usual ? List.of(NodeOptions.DEFAULT_ID) : nodes) {
      String[] parts = node.split("=", 2);
      Set<String> hosts =
          new LinkedHashSet<>(parts.length == 2 ? List.of(parts[1].split(",", -1)) : List.of());
      hosts.forEach(CertsCommand::checkHost);
      hosts.addAll(LOOPBACK);
      wanted.put(
          requireUnused(parts[0], wanted.keySet()),
          authority -> authority.node(parts[0], hosts, lifetime));
    }
    for (String client : usual ? List.of("admin") : clients) {
      wanted.put(
          requireUnused(client, wanted.keySet()), authority -> authority.client(client, lifetime));
    }
    return wanted;
  }

  private String requireUnused(String name, Set<String> taken) {
    if (!UserAccount.isLocal(name) || name.equalsIgnoreCase(CA)) {
      throw CommandFailure.usage(
          "'"
              + name
              + "' cannot name a certificate: a name has up to 64 letters, digits and _ . @ + -, and is not ca");
    }
    if (taken.contains(name)) {
      throw CommandFailure.usage(name + " is named twice");
    }
    if (!renew && (Files.exists(certificate(name)) || Files.exists(key(name)))) {
      throw new CommandFailure(
          name + " has a certificate in " + folder + " already; --renew replaces it");
    }
    return name;
  }

  private static void checkHost(String host) {
    if (!InetAddresses.isInetAddress(host)
        && !host.matches("(\\*\\.)?[A-Za-z0-9_][A-Za-z0-9_.-]{0,252}")) {
      throw CommandFailure.usage(
          "'" + host + "' is neither a host's name nor an IP address; leave out any port");
    }
  }

  private CertificateAuthority authority() throws BadInput, IOException {
    if (Files.exists(certificate(CA)) || Files.exists(key(CA))) {
      return new CertificateAuthority(KeyAndChain.read(certificate(CA), key(CA)));
    }
    CertificateAuthority authority = CertificateAuthority.create(CA_LIFETIME);
    write(CA, authority.own());
    terminal()
        .note("Whoever has " + key(CA) + " can make a node's certificate: keep it off the nodes.");
    return authority;
  }

  private void write(String name, KeyAndChain pair) throws IOException {
    PrivateFiles.replace(key(name), Pem.of(pair.key()), "rw-------");
    PrivateFiles.replace(certificate(name), Pem.of(pair.certificate()), "rw-r--r--");
    LocalDate until =
        LocalDate.ofInstant(pair.certificate().getNotAfter().toInstant(), ZoneOffset.UTC);
    terminal().print(certificate(name) + " and " + key(name) + ", valid until " + until);
  }

  private Path certificate(String name) {
    return folder.resolve(name + ".pem");
  }

  private Path key(String name) {
    return folder.resolve(name + ".key");
  }
}
