package io.lockstep.simulator;

import com.google.common.net.HostAndPort;
import com.google.common.net.InetAddresses;
import io.grpc.netty.GrpcSslContexts;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.validate.Validator;
import io.lockstep.model.yang.DemoModel;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.net.InetAddress;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The model, settings and threads that a fleet's devices share. No device has a thread of its own.
 *
 * @param timers runs timers, and also work that is too slow for an event loop
 * @param control runs control calls, which block, one at a time
 */
record FleetResources(
    InetAddress host,
    Schema schema,
    Validator validator,
    FleetOptions.Traits traits,
    @Nullable SslContext tls,
    @Nullable LoginAccount login,
    EventLoopGroup loops,
    ScheduledExecutorService timers,
    ExecutorService control) {

  private static final int THREADS = Math.min(8, Runtime.getRuntime().availableProcessors());

  static FleetResources of(FleetOptions options) throws IOException {
    InetAddress host = InetAddress.getByName(options.host);
    SslContext tls = tls(options);
    Schema schema = options.schema == null ? DemoModel.schema() : options.schema;
    ScheduledThreadPoolExecutor timers =
        new ScheduledThreadPoolExecutor(THREADS, new DefaultThreadFactory("simulator-work", true));
    timers.setRemoveOnCancelPolicy(true);
    return new FleetResources(
        host,
        schema,
        new Validator(schema),
        options.traits(),
        tls,
        options.login,
        new MultiThreadIoEventLoopGroup(
            THREADS, new DefaultThreadFactory("simulator", true), NioIoHandler.newFactory()),
        timers,
        Executors.newSingleThreadExecutor(new DefaultThreadFactory("simulator-control", true)));
  }

  private static @Nullable SslContext tls(FleetOptions options) throws IOException {
    if (options.certificate == null) {
      return null;
    }
    try {
      SslContextBuilder tls = GrpcSslContexts.forServer(options.certificate, options.key);
      if (options.clientCa != null) {
        tls.trustManager(options.clientCa).clientAuth(ClientAuth.REQUIRE);
      }
      return tls.build();
    } catch (IllegalArgumentException e) {
      throw new IOException("cannot serve TLS: " + e.getMessage(), e);
    }
  }

  /** The same resources, for a device that has a model of its own. */
  FleetResources withModel(Schema model) {
    return new FleetResources(
        host, model, new Validator(model), traits, tls, login, loops, timers, control);
  }

  String address(int port) {
    return HostAndPort.fromParts(InetAddresses.toAddrString(host), port).toString();
  }

  void close() {
    control.shutdownNow();
    loops.shutdownGracefully(0, 5, TimeUnit.SECONDS).awaitUninterruptibly(10, TimeUnit.SECONDS);
    timers.shutdownNow();
  }
}
