package io.lockstep.cli.serve;

import com.google.common.base.Throwables;
import com.google.common.net.HostAndPort;
import io.lockstep.cli.terminal.CommandFailure;
import io.lockstep.cli.terminal.ExitCode;
import io.lockstep.cli.terminal.OutputFormat;
import io.lockstep.cli.terminal.Subcommand;
import io.lockstep.controller.cluster.LeaseTiming;
import io.lockstep.controller.core.retention.StateLimits;
import io.lockstep.controller.node.Controller;
import io.lockstep.controller.node.NodeOptions;
import io.lockstep.model.BadInput;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Help.Visibility;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Runs one node until it is told to stop, or cannot go on. */
@Command(
    name = "serve",
    description = "Run a controller node: on its own, or as one of a cluster of three or five.",
    showDefaultValues = true,
    footer = {
      "Example:",
      "  lockstep serve --data ./data",
      "  lockstep serve --data ./n1 --node-id n1 --peers n1=127.0.0.1:9401,n2=127.0.0.1:9402,n3=127.0.0.1:9403"
    })
public final class ServeCommand extends Subcommand {
  private static final Logger LOG = LoggerFactory.getLogger(ServeCommand.class);
  private static final Duration SHORTEST_LEASE = Duration.ofMillis(300);

  @Option(
      names = "--data",
      required = true,
      paramLabel = "DIR",
      showDefaultValue = Visibility.NEVER,
      description = "The node's folder. It is made if there is none.")
  Path data = Path.of("");

  @Option(
      names = "--listen",
      paramLabel = "HOST:PORT",
      description = "For gNMI, Lockstep's API and the other nodes.")
  String listen = "127.0.0.1:9339";

  @Option(
      names = "--http",
      paramLabel = "HOST:PORT",
      description = "For the dashboard, /metrics, /healthz and /readyz.")
  String http = "127.0.0.1:8080";

  @Option(
      names = "--advertise",
      paramLabel = "HOST[:PORT]",
      showDefaultValue = Visibility.NEVER,
      description = "Where the other nodes reach --listen, if not at that address.")
  @Nullable String advertise;

  @Option(names = "--node-id", paramLabel = "ID", description = "This node's name.")
  String nodeId = NodeOptions.DEFAULT_ID;

  @Option(
      names = "--peers",
      split = ",",
      paramLabel = "ID=HOST:PORT",
      showDefaultValue = Visibility.NEVER,
      description = "The log's address on each node, this one included.")
  List<String> peers = new ArrayList<>();

  @Option(
      names = "--join",
      description = "Wait to be added to a running cluster with 'cluster add'.")
  boolean join;

  @Option(
      names = "--engine",
      paramLabel = "NAME",
      description = "The log's engine: ratis or atomix.")
  String engine = "ratis";

  @Option(
      names = "--history",
      paramLabel = "N",
      description = "How many finished transactions are kept, if they fit an eighth of the heap.")
  int history = StateLimits.DEFAULT.history();

  @Option(
      names = "--snapshot-every",
      paramLabel = "N",
      description = "The most entries of the log between two snapshots.")
  int snapshotEvery = NodeOptions.DEFAULT_SNAPSHOT_EVERY;

  @Option(
      names = "--key-lifetime",
      paramLabel = "TIME",
      defaultValue = "24h",
      description = "How long an idempotency key is remembered.")
  Duration keyLifetime = StateLimits.DEFAULT.keyLifetime();

  @Option(
      names = "--max-keys",
      paramLabel = "N",
      description = "How many idempotency keys may be in use.")
  int maxKeys = StateLimits.DEFAULT.keys();

  @Option(
      names = "--max-targets",
      paramLabel = "N",
      description = "How many targets the cluster admits.")
  int maxTargets = StateLimits.DEFAULT.targets();

  @Option(
      names = "--configuration-share",
      paramLabel = "PERCENT",
      description = "How much of the heap the fleet's configuration may take.")
  int configurationShare = NodeOptions.DEFAULT_CONFIGURATION_SHARE;

  @Option(
      names = "--drift-interval",
      paramLabel = "TIME",
      defaultValue = "5m",
      description = "How often targets with a drift policy are checked.")
  Duration driftInterval = Duration.ZERO;

  @Option(
      names = "--apply-within",
      paramLabel = "TIME",
      defaultValue = "0",
      description =
          "The deadline of transactions that name none; 0 for none. The same on every node.")
  Duration applyWithin = Duration.ZERO;

  @Option(
      names = "--onos-get",
      description =
          "Answer gNMI's Get as onos-config does: JSON from the root, and no error for an absent path.")
  boolean onosGet;

  @Option(
      names = "--lease",
      paramLabel = "TIME",
      defaultValue = "1200ms",
      description =
          "How long a master writes without a word from the leader. Failover takes about twice that. The same on every node.")
  Duration lease = LeaseTiming.DEFAULT.lease();

  @Option(
      names = "--log-format",
      paramLabel = "FORMAT",
      defaultValue = "text",
      description = "Of the log on stderr: text, or json for one object a line.")
  OutputFormat logFormat = OutputFormat.TEXT;

  @Option(names = "--metrics-per-target", description = "Also publish series for each target.")
  boolean metricsPerTarget;

  @Mixin SecurityFlags security = new SecurityFlags();

  @Override
  protected ExitCode run() throws BadInput, IOException {
    if (logFormat == OutputFormat.JSON) {
      new JsonLogEncoder(nodeId).install();
    }
    Controller node = Controller.start(options());
    Thread hook = new Thread(() -> stop(node), "lockstep-stop");
    Runtime.getRuntime().addShutdownHook(hook);
    LOG.info(
        "Node {} serves gRPC on {}, and its dashboard at {}", nodeId, node.address(), node.url());
    Throwable failure = node.failure().join();
    throw new CommandFailure("the node stops: " + Throwables.getRootCause(failure).getMessage());
  }

  private NodeOptions options() {
    if (history < 1
        || maxKeys < 1
        || snapshotEvery < 1
        || maxTargets < 1
        || keyLifetime.isZero()
        || driftInterval.compareTo(Duration.ofSeconds(1)) < 0) {
      throw CommandFailure.usage(
          "--history, --max-keys, --max-targets, --snapshot-every and --key-lifetime must be above zero, and --drift-interval at least 1s");
    }
    if (configurationShare < 1 || configurationShare > 100) {
      throw CommandFailure.usage("--configuration-share must be from 1 to 100");
    }
    if (lease.compareTo(SHORTEST_LEASE) < 0) {
      throw CommandFailure.usage("--lease must be at least " + SHORTEST_LEASE.toMillis() + "ms");
    }
    NodeOptions options =
        new NodeOptions(data)
            .id(nodeId)
            .listen(address("--listen", listen, true))
            .http(address("--http", http, true))
            .metricsPerTarget(metricsPerTarget)
            .peers(peers())
            .join(join)
            .snapshotEvery(snapshotEvery)
            .engine(engine)
            .security(security.options())
            .capacity(security.capacity())
            .limits(
                StateLimits.DEFAULT
                    .withRetention(history, keyLifetime, maxKeys)
                    .withTargets(maxTargets)
                    .withApplyWithin(applyWithin)
                    .withBytes(
                        Math.max(
                            StateLimits.DEFAULT.bytes(), Runtime.getRuntime().maxMemory() / 8)))
            .configurationBytes(Runtime.getRuntime().maxMemory() / 100 * configurationShare)
            .timing(new LeaseTiming(lease))
            .driftInterval(driftInterval)
            .onosGet(onosGet);
    return advertise == null
        ? options
        : options.advertise(address("--advertise", advertise, false));
  }

  private Map<String, String> peers() {
    Map<String, String> addresses = new TreeMap<>();
    for (String peer : peers) {
      int equals = peer.indexOf('=');
      if (equals < 1) {
        throw CommandFailure.usage("--peers takes ID=HOST:PORT, and '" + peer + "' is not that");
      }
      String id = peer.substring(0, equals).strip();
      if (addresses.put(id, address("--peers", peer.substring(equals + 1).strip(), true).toString())
          != null) {
        throw CommandFailure.usage("--peers names node " + id + " twice");
      }
    }
    return addresses;
  }

  private static HostAndPort address(String flag, String text, boolean needsPort) {
    try {
      HostAndPort address =
          HostAndPort.fromString(
              text.startsWith(":") && !text.startsWith("::") ? "0.0.0.0" + text : text);
      if (!address.getHost().isEmpty() && (address.hasPort() || !needsPort)) {
        return address;
      }
    } catch (IllegalArgumentException e) {
      LOG.debug("Not an address", e);
    }
    throw CommandFailure.usage(flag + " takes HOST:PORT, and '" + text + "' is not that");
  }

  private static void stop(Controller node) {
    try {
      node.stop();
      if (!node.failure().isDone()) {
        LOG.info("The node has stopped");
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
