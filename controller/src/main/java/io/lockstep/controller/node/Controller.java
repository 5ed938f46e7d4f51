package io.lockstep.controller.node;

import com.google.common.base.Throwables;
import com.google.common.net.HostAndPort;
import io.grpc.BindableService;
import io.grpc.MethodDescriptor;
import io.lockstep.controller.cluster.ConsistentReads;
import io.lockstep.controller.cluster.EventLoop;
import io.lockstep.controller.cluster.Leader;
import io.lockstep.controller.cluster.LeaderLink;
import io.lockstep.controller.cluster.LocalNode;
import io.lockstep.controller.cluster.ModelLoader;
import io.lockstep.controller.cluster.Replica;
import io.lockstep.controller.cluster.SchemaCache;
import io.lockstep.controller.cluster.Schemas;
import io.lockstep.controller.core.command.Decider;
import io.lockstep.controller.gate.CallGate;
import io.lockstep.controller.log.LogEngine;
import io.lockstep.controller.log.LogFailure;
import io.lockstep.controller.log.ReplicatedLog;
import io.lockstep.controller.master.Master;
import io.lockstep.controller.master.ReplicatedLogins;
import io.lockstep.controller.metrics.Metrics;
import io.lockstep.controller.metrics.StateMonitor;
import io.lockstep.controller.northbound.Backend;
import io.lockstep.controller.northbound.call.StateStreams;
import io.lockstep.controller.northbound.gnmi.GnmiApi;
import io.lockstep.controller.northbound.service.ClusterApi;
import io.lockstep.controller.northbound.service.ConfigurationApi;
import io.lockstep.controller.northbound.service.EventApi;
import io.lockstep.controller.northbound.service.IntentApi;
import io.lockstep.controller.northbound.service.ModelApi;
import io.lockstep.controller.northbound.service.RolloutApi;
import io.lockstep.controller.northbound.service.TargetApi;
import io.lockstep.controller.northbound.service.TransactionApi;
import io.lockstep.controller.northbound.view.ClusterViews;
import io.lockstep.controller.northbound.write.WritePath;
import io.lockstep.controller.onos.OnosAdminApi;
import io.lockstep.controller.onos.OnosConfigurationApi;
import io.lockstep.controller.onos.OnosExtensions;
import io.lockstep.controller.onos.OnosTransactionApi;
import io.lockstep.controller.peer.DeviceReader;
import io.lockstep.controller.peer.Membership;
import io.lockstep.controller.peer.PeerApi;
import io.lockstep.controller.peer.Peers;
import io.lockstep.controller.security.Security;
import io.lockstep.controller.security.authorization.AccessRule;
import io.lockstep.controller.share.FairExecutor;
import io.lockstep.controller.web.Routes;
import io.lockstep.controller.web.WebServer;
import io.lockstep.model.BadInput;
import io.lockstep.model.gnmi.subscribe.SubscriptionServer;
import io.lockstep.southbound.GnmiConnector;
import java.io.IOException;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One running node. It wires the components together, and owns their threads. */
public final class Controller implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Controller.class);

  private final NodeOptions options;
  private final Resources resources;
  private final CompletableFuture<Throwable> failure = new CompletableFuture<>();
  private final Security security;
  private final Backend backend;
  private final GrpcServer server;
  private final WebServer web;
  private final ModelLoader models;
  private volatile boolean modelsLoaded;
  private volatile boolean stopping;

  /**
   * Returns once the node listens, which may be before its cluster has a leader.
   *
   * @throws IOException with one line that names the cause, such as a port in use
   */
  public static Controller start(NodeOptions options) throws IOException, BadInput {
    options.check();
    Resources resources = new Resources();
    try {
      return new Controller(options, resources);
    } catch (IOException | BadInput | RuntimeException e) {
      resources.close();
      Optional<LogFailure> explained = FatalErrorMessage.of(e, options.data);
      if (explained.isPresent()) {
        throw explained.get();
      }
      throw e;
    }
  }

  private Controller(NodeOptions options, Resources resources) throws IOException, BadInput {
    this.options = options;
    this.resources = resources;
    LogEngine engine = Engines.named(options.engine);
    security = resources.add(new Security(options.security, NodeThreads.named("security")));
    security.requireSafe("--listen", options.listen.getHost());
    security.requireSafe("--http", options.http.getHost());
    String logAddress = options.peers.get(options.id);
    if (logAddress != null) {
      security.requireSafe(
          "this node's address in --peers", HostAndPort.fromString(logAddress).getHost());
    }
    LogEngine.Tls logTls = security.forLog(options.isAlone());
    DataFolder folder = resources.add(DataFolder.open(options.data, options.id, options.engine));
    folder.requireSeedOfAtMost(engine.maxSnapshotBytes());
    Replica replica = new Replica();
    ClusterBootstrap bootstrap = new ClusterBootstrap(folder);
    replica.onChange(() -> bootstrap.checkState(replica.state()));
    ReplicatedLog log = openLog(engine, logTls, folder, replica);
    NodeThreads threads = new NodeThreads(resources, this::fail);
    LocalNode localNode =
        new LocalNode(
            options.id,
            "",
            new SecureRandom().nextLong(),
            log,
            replica,
            threads.loop("pulse"),
            options.timing);
    localNode.allowConfiguration(options.configurationBytes);

    ScheduledThreadPoolExecutor background = threads.pool("background", 1);
    WorkerPool pool = threads.workers();
    FairExecutor workers = new FairExecutor(pool);
    Executor ownWork = workers.of(FairExecutor.NODE);
    models =
        new ModelLoader(
            new SchemaCache(folder.schemas(), CompilerDigest::get),
            threads.onDemand("model"),
            System::nanoTime);
    Schemas schemas = new Schemas(models, pool::addThreadUntil);
    // Until the node is a member it replays old history, whose models may no longer be in use.
    replica.onChange(
        () -> {
          if (isMember(localNode)) {
            models.follow(replica.state());
          }
        });
    Decider decider = new Decider(schemas, options.limits);
    Leader leader =
        new Leader(
            localNode,
            new Decider(schemas.withoutWaiting(), options.limits),
            threads.loop("leader"),
            bootstrap);
    Peers peers = resources.add(new Peers(localNode, leader, new PeerChannels(security)::open));
    LeaderLink link = new LeaderLink(localNode, peers);
    Membership membership = new Membership(localNode, peers, link, leader);
    ConsistentReads reads = new ConsistentReads(localNode, link);

    EventLoop masterLoop = threads.loop("master");
    GnmiConnector connector =
        resources.add(
            new GnmiConnector(
                security.secrets(),
                new ReplicatedLogins(localNode, link),
                Objects.requireNonNullElse(options.loginClock, localNode.clock())));
    Metrics metrics =
        resources.add(new Metrics(options.data, options.metricsPerTarget, localNode.clock()));
    Master master =
        new Master(localNode, link, connector, masterLoop, ownWork, schemas::of, metrics::count);
    master.waitForModelsWith(schemas::loading);
    DeviceReader devices = new DeviceReader(localNode, peers, master, schemas, connector);

    WritePath writes = new WritePath(localNode, link, reads, decider, schemas, workers);
    backend =
        new Backend(
            localNode,
            link,
            reads,
            writes,
            schemas,
            devices,
            new StateStreams(replica, workers),
            workers);
    ClusterViews clusterViews = new ClusterViews(localNode, link, options.engine);
    ClusterApi cluster = new ClusterApi(backend, membership, clusterViews);
    CallGate gate = new CallGate(security, options.capacity, workers, writes::isCommitted);
    background.scheduleWithFixedDelay(gate::closeRevokedStreams, 1, 1, TimeUnit.SECONDS);
    server =
        resources.add(
            new GrpcServer(
                options,
                security,
                gate,
                backend,
                services(
                    cluster,
                    background,
                    threads.pool("subscription", 2),
                    threads.pool("model-add", 1)),
                new PeerApi(leader, membership, reads, devices, replica, ownWork)));
    localNode.listensAt(options.advertised(server.port()));
    ScheduledExecutorService watching = threads.pool("monitor", 1);
    StateMonitor monitor = new StateMonitor(backend, metrics, this::isReady, watching);
    localNode.pulse().repeat(StateMonitor.INTERVAL, () -> watching.execute(monitor::poll));
    Routes routes =
        new Routes(backend, clusterViews, monitor, this::isReady, threads.pool("dashboard", 1));
    web = resources.add(new WebServer(options.http, security, routes));

    leader.start();
    link.start();
    master.start();
    new DriftScheduler(backend, masterLoop).start(options.driftInterval);
    localNode.pulse().repeat(Duration.ofMillis(200), () -> server.setServing(isReady()));
  }

  /** Where the other nodes, and clients, reach this one. */
  public String address() {
    return backend.node().identity().getAddress();
  }

  /** The dashboard's URL, which also serves the metrics and the probes. */
  public String url() {
    return web.url();
  }

  /** Every HTTP path that the node serves, with its access rule. */
  public Map<String, AccessRule> routes() {
    return web.rules();
  }

  public Security security() {
    return security;
  }

  /** Every RPC that the node serves. */
  public List<MethodDescriptor<?, ?>> methods() {
    return server.services().stream()
        .flatMap(service -> service.getServiceDescriptor().getMethods().stream())
        .toList();
  }

  public Backend backend() {
    return backend;
  }

  /**
   * Whether the node is part of a cluster that has a leader, has loaded the models in use, and is
   * not about to stop. A model that comes into use later delays only its own targets.
   */
  public boolean isReady() {
    if (!modelsLoaded && models.isReady()) {
      modelsLoaded = true;
    }
    return !stopping
        && !failure.isDone()
        && !backend.leader().isCutOff()
        && isMember(backend.node())
        && modelsLoaded;
  }

  private static boolean isMember(LocalNode localNode) {
    return localNode.identity().equals(localNode.replica().state().members().get(localNode.id()));
  }

  /** Completes if the node has failed fatally. The node must then be closed. */
  public CompletableFuture<Throwable> failure() {
    return failure.copy();
  }

  /** Hands the node's targets and leadership to other nodes, lets calls finish, and closes. */
  public void stop() throws InterruptedException {
    stopping = true;
    try {
      if (!failure.isDone()) {
        new GracefulShutdown(backend).handOver();
        backend.streams().endAll();
        server.finishCalls(Duration.ofSeconds(3));
      }
    } finally {
      close();
    }
  }

  /** Stops at once. To the other nodes this looks like a crash. */
  @Override
  public void close() {
    stopping = true;
    resources.close();
  }

  private List<BindableService> services(
      ClusterApi cluster,
      ScheduledExecutorService background,
      Executor subscriptions,
      Executor compiler) {
    return List.of(
        new GnmiApi(
            backend,
            new SubscriptionServer(background, SubscriptionServer.DEFAULT_READ_TIMEOUT),
            new FairExecutor(subscriptions),
            new OnosExtensions(),
            options.onosGet),
        new ModelApi(backend, compiler),
        new TargetApi(backend),
        new ConfigurationApi(backend),
        new TransactionApi(backend),
        new IntentApi(backend),
        new RolloutApi(backend),
        new EventApi(backend),
        new OnosAdminApi(backend),
        new OnosTransactionApi(backend),
        new OnosConfigurationApi(backend),
        cluster);
  }

  private ReplicatedLog openLog(
      LogEngine engine, LogEngine.@Nullable Tls tls, DataFolder folder, Replica replica)
      throws IOException {
    SortedMap<String, String> peers = new TreeMap<>(options.peers);
    if (peers.isEmpty()) {
      peers.put(options.id, folder.ownLogAddress());
    }
    if (options.join && folder.awaitsFounding()) {
      throw new IOException(
          "the data folder was restored from a backup, to found a cluster; leave out --join, or use an empty folder");
    }
    String address = Objects.requireNonNull(peers.get(options.id));
    LogEngine.Settings settings =
        new LogEngine.Settings(
            folder.log(),
            options.id,
            address,
            options.join ? new TreeMap<>() : peers,
            folder.origin(),
            options.timing.electionTimeout(),
            options.snapshotEvery,
            tls);
    ReplicatedLog log;
    try {
      log = resources.add(engine.open(settings, replica, this::fail));
    } catch (IOException | RuntimeException e) {
      Throwable cause = Throwables.getRootCause(e);
      throw new IOException("the log cannot start on " + address + ": " + cause.getMessage(), e);
    }
    if (options.peers.isEmpty()) {
      folder.keepLogPort(HostAndPort.fromString(address).getPort(), log.members().size() <= 1);
    }
    return log;
  }

  private void fail(Throwable cause) {
    Optional<LogFailure> explained = FatalErrorMessage.of(cause, options.data);
    if (!stopping && failure.complete(explained.isPresent() ? explained.get() : cause)) {
      LOG.debug("The node cannot go on", cause);
    }
  }
}
