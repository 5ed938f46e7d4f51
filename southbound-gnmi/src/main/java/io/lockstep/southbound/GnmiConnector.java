package io.lockstep.southbound;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import com.google.common.net.HostAndPort;
import io.lockstep.api.gnmi.CapabilityResponse;
import io.lockstep.api.v1.TargetSpec;
import io.lockstep.model.BadInput;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.time.Duration;
import java.time.InstantSource;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/**
 * Opens sessions that share a few event loops and workers, however many devices there are.
 * Callbacks and futures complete on those threads, so they must not block.
 */
public final class GnmiConnector implements DeviceSession.Connector, AutoCloseable {
  private static final int THREADS = Math.min(8, Runtime.getRuntime().availableProcessors());
  private static final int LOOKUP_THREADS = 8;
  private static final int PROBE_THREADS = 32;

  private final EventLoopGroup loops =
      new MultiThreadIoEventLoopGroup(
          THREADS, new DefaultThreadFactory("southbound", true), NioIoHandler.newFactory());
  private final ThreadPoolExecutor workers = pool("southbound-work", THREADS);
  private final ThreadPoolExecutor lookups = pool("southbound-lookup", LOOKUP_THREADS);
  private final ThreadPoolExecutor probes = pool("southbound-probe", PROBE_THREADS);
  private final Map<EventLoop, ConnectionThrottle> throttles = new ConcurrentHashMap<>();
  private final DeviceCredentials credentials;
  private final Set<DeviceConnection> connections = ConcurrentHashMap.newKeySet();

  /** A device counts calls across connections, so a rate limit outlives its session. */
  private final Cache<String, RateLimit> rates =
      CacheBuilder.newBuilder().expireAfterAccess(3, TimeUnit.MINUTES).build();

  /**
   * Keyed by a digest of the connection settings. An entry is kept far longer than the longest
   * block.
   */
  private final Cache<Long, LoginState> loginStates =
      CacheBuilder.newBuilder().expireAfterAccess(1, TimeUnit.HOURS).build();

  private final RefusedLogins refusedLogins;
  private final InstantSource clock;

  public GnmiConnector(SecretSource secrets) {
    this(secrets, RefusedLogins.NONE, InstantSource.system());
  }

  /**
   * @param clock tells when a refused password may be tried again
   */
  public GnmiConnector(SecretSource secrets, RefusedLogins refusedLogins, InstantSource clock) {
    credentials = new DeviceCredentials(secrets);
    this.refusedLogins = refusedLogins;
    this.clock = clock;
  }

  /** Checks all of a target's settings that concern its device, without secrets or a network. */
  public static void check(TargetSpec target) throws BadInput {
    address(target);
    Dialect.of(target);
    DeviceCredentials.check(target.getSecurity());
  }

  @Override
  public DeviceSession open(TargetSpec target, Runnable onLost) {
    return new GnmiSession(new DeviceConnection(this, target, onLost), workers);
  }

  /** Asks a device once for its Capabilities, over a connection of its own. */
  public CompletableFuture<CapabilityResponse> capabilities(TargetSpec target) {
    GnmiSession session = new GnmiSession(new DeviceConnection(this, target, () -> {}), workers);
    return session.askCapabilities().whenComplete((answer, failure) -> session.close());
  }

  /** Blocking work on one device, such as finding its dialect. */
  public interface Probe<T> {
    T run(ProbeSession session) throws BadInput;
  }

  /** Runs a probe over its own connection. A limited number run at once, and the others wait. */
  public <T> CompletableFuture<T> probe(TargetSpec target, Probe<T> probe) {
    return CompletableFuture.supplyAsync(
        () -> {
          DeviceConnection connection = new DeviceConnection(this, target, () -> {});
          try {
            return probe.run(new ProbeSession(connection, workers));
          } catch (BadInput bad) {
            throw new CompletionException(bad);
          } finally {
            connection.close();
          }
        },
        probes);
  }

  static HostAndPort address(TargetSpec target) throws BadInput {
    BadInput malformed =
        new BadInput("the device's address \"" + target.getAddress() + "\" is not HOST:PORT");
    try {
      HostAndPort address = HostAndPort.fromString(target.getAddress());
      if (address.getPortOrDefault(0) == 0 || !address.getHost().matches("[\\w.:%-]+")) {
        throw malformed;
      }
      return address;
    } catch (IllegalArgumentException e) {
      throw malformed;
    }
  }

  ConnectionThrottle nextThrottle() {
    return throttles.computeIfAbsent(loops.next(), ConnectionThrottle::new);
  }

  /** The executor for blocking work: resolving host names and reading secrets. */
  Executor lookups() {
    return lookups;
  }

  DeviceCredentials credentials() {
    return credentials;
  }

  LoginState loginState(long settings) {
    return loginStates
        .asMap()
        .computeIfAbsent(settings, key -> new LoginState(key, refusedLogins, clock));
  }

  Set<DeviceConnection> connections() {
    return connections;
  }

  /** How long the next call to a device must wait; empty if too many are waiting already. */
  Optional<Duration> reserve(String address, int perMinute) {
    return rates
        .asMap()
        .computeIfAbsent(address + " " + perMinute, key -> new RateLimit(perMinute))
        .reserve(System.nanoTime());
  }

  /** Closes every session that is still open. The workers end by themselves once idle. */
  @Override
  public void close() {
    connections.forEach(DeviceConnection::close);
    loops.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly(2, TimeUnit.SECONDS);
  }

  private static ThreadPoolExecutor pool(String name, int threads) {
    ThreadPoolExecutor pool =
        new ThreadPoolExecutor(
            threads,
            threads,
            10,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(),
            new DefaultThreadFactory(name, true));
    pool.allowCoreThreadTimeOut(true);
    return pool;
  }
}
