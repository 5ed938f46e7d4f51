package io.lockstep.controller.log.ratis;

import com.google.common.net.HostAndPort;
import io.lockstep.controller.log.LogEngine;
import io.lockstep.controller.log.LogStateMachine;
import io.lockstep.controller.log.ReplicatedLog;
import io.lockstep.controller.log.SnapshotSchedule;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.apache.ratis.conf.Parameters;
import org.apache.ratis.conf.RaftProperties;
import org.apache.ratis.grpc.GrpcConfigKeys;
import org.apache.ratis.grpc.GrpcTlsConfig;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.RaftServerConfigKeys;
import org.apache.ratis.server.storage.RaftStorage;
import org.apache.ratis.thirdparty.io.netty.handler.ssl.SslProvider;
import org.apache.ratis.util.ExitUtils;
import org.apache.ratis.util.SizeInBytes;
import org.apache.ratis.util.TimeDuration;
import org.jspecify.annotations.Nullable;

/** Starts an embedded Ratis server. Each departure from Ratis's defaults has its reason here. */
public final class RatisEngine implements LogEngine {

  @Override
  public ReplicatedLog open(
      Settings settings, LogStateMachine machine, Consumer<Throwable> onFailure)
      throws IOException {
    // On some errors Ratis would exit the process before we could explain them.
    ExitUtils.disableSystemExit();
    PromptAppenders appenders = new PromptAppenders();
    RatisStateMachine adapter =
        new RatisStateMachine(machine, settings.snapshotEvery(), appenders, onFailure);
    MemberIdentity identity = MemberIdentity.open(settings.folder(), settings.node());
    Parameters parameters = parameters(settings.tls());
    ClusterJoiner joiner =
        new ClusterJoiner(settings, identity, parameters, appenders, adapter::fail);
    try {
      return start(settings, identity, joiner, adapter, appenders, parameters);
    } catch (IOException | RuntimeException e) {
      joiner.close();
      throw e;
    }
  }

  private static RatisLog start(
      Settings settings,
      MemberIdentity identity,
      ClusterJoiner joiner,
      RatisStateMachine adapter,
      PromptAppenders appenders,
      Parameters parameters)
      throws IOException {
    RaftProperties properties = properties(settings);
    appenders.install(properties, parameters);
    RaftServer server =
        RaftServer.newBuilder()
            .setServerId(RaftPeerId.valueOf(identity.member()))
            .setGroup(joiner.prepare())
            .setOption(RaftStorage.StartupOption.RECOVER)
            .setProperties(properties)
            .setParameters(parameters)
            .setStateMachineRegistry(
                group -> {
                  standAgainSoon(properties, settings);
                  return adapter;
                })
            .build();
    try {
      server.start();
      joiner.start(server);
      RatisLog log = new RatisLog(server, adapter, joiner, appenders, settings);
      if (log.members().size() > 1) {
        // A node that began alone has its old flags, but now needs time to collect votes.
        firstElection(properties, settings.electionTimeout());
      }
      return log;
    } catch (IOException | RuntimeException e) {
      adapter.expectShutdown();
      BoundedClose.close(server);
      throw e;
    }
  }

  /** Uses the JDK's TLS, since OpenSSL would never reload the certificate. */
  private static Parameters parameters(@Nullable Tls tls) {
    Parameters parameters = new Parameters();
    if (tls != null) {
      GrpcConfigKeys.TLS.setConf(
          parameters,
          GrpcTlsConfig.newBuilder()
              .setMutualTls(true)
              .setKeyManager(tls.keys())
              .setTrustManager(tls.trust())
              .setSslProvider(SslProvider.JDK)
              .build());
    }
    return parameters;
  }

  private static RaftProperties properties(Settings settings) {
    RaftProperties properties = new RaftProperties();
    HostAndPort address = HostAndPort.fromString(settings.address());
    GrpcConfigKeys.Server.setHost(properties, address.getHost());
    GrpcConfigKeys.Server.setPort(properties, address.getPort());
    RaftServerConfigKeys.setStorageDir(properties, List.of(settings.folder().toFile()));
    elections(properties, settings);
    appends(properties);
    SnapshotTransfers.configure(properties);
    // RatisStateMachine decides when to take a snapshot, and writes it in the background.
    RaftServerConfigKeys.Snapshot.setAutoTriggerEnabled(properties, false);
    RaftServerConfigKeys.Snapshot.setRetentionFileNum(properties, 1);
    // A node that is down must not keep the others' logs from being purged.
    RaftServerConfigKeys.Log.setPurgeUptoSnapshotIndex(properties, true);
    RaftServerConfigKeys.Log.setPurgeGap(properties, 1);
    RaftServerConfigKeys.Log.setPurgePreservationLogNum(
        properties, SnapshotSchedule.appendsKept(settings.snapshotEvery()));
    RaftServerConfigKeys.Log.setSegmentSizeMax(properties, SizeInBytes.valueOf("8MB"));
    RaftServerConfigKeys.Log.setSegmentCacheNumMax(properties, 2);
    return properties;
  }

  private static void elections(RaftProperties properties, Settings settings) {
    long timeout = settings.electionTimeout().toMillis();
    RaftServerConfigKeys.Rpc.setTimeoutMin(properties, millis(timeout));
    RaftServerConfigKeys.Rpc.setTimeoutMax(properties, millis(timeout * 3 / 2));
    if (settings.founders().size() == 1) {
      // A node on its own has nobody to wait for.
      firstElection(properties, Duration.ofMillis(10));
    }
    // So that one node can grow to two.
    RaftServerConfigKeys.LeaderElection.setMemberMajorityAdd(properties, true);
    // A new node is silent while it loads a large snapshot.
    RaftServerConfigKeys.setStagingTimeout(properties, TimeDuration.valueOf(1, TimeUnit.MINUTES));
    // A node that was paused for a minute would shut its log down instead of catching up.
    RaftServerConfigKeys.setCloseThreshold(properties, TimeDuration.valueOf(365, TimeUnit.DAYS));
  }

  /** Sets the election timeout that applies until this node has first followed another. */
  private static void firstElection(RaftProperties properties, Duration timeout) {
    RaftServerConfigKeys.Rpc.setFirstElectionTimeoutMax(
        properties, millis(timeout.toMillis() * 3 / 2));
    RaftServerConfigKeys.Rpc.setFirstElectionTimeoutMin(properties, millis(timeout.toMillis()));
  }

  /**
   * By default a leader that lost its majority waits ten seconds to stand again, although it may be
   * the only electable node. The server uses the same setting to depose a leader that pauses for so
   * long, even a single node. So this is called after the server has read the setting, and before
   * the group reads it.
   */
  private static void standAgainSoon(RaftProperties properties, Settings settings) {
    RaftServerConfigKeys.LeaderElection.setLeaderStepDownWaitTime(
        properties, millis(settings.electionTimeout().toMillis()));
  }

  private static void appends(RaftProperties properties) {
    RaftServerConfigKeys.Log.Appender.setWaitTimeMin(properties, TimeDuration.ZERO);
    // Retry quickly, so that a restarted node hears from the leader before it calls an election.
    RaftServerConfigKeys.Log.Appender.setRetryPolicy(properties, "10ms,10, 200ms,2000000000");
    // Otherwise each entry is followed by another, and a second sync, for the commit index.
    RaftServerConfigKeys.Log.setLogMetadataEnabled(properties, false);
    // Otherwise a follower takes a request for a repetition if it is still writing another that
    // begins at the same index. It then acknowledges further entries that it never writes.
    RaftServerConfigKeys.Log.setAppendEntriesComposeEnabled(properties, false);
    // An append is never retried, so the retry cache is not needed.
    RaftServerConfigKeys.RetryCache.setExpiryTime(properties, millis(1000));
  }

  private static TimeDuration millis(long millis) {
    return TimeDuration.valueOf(millis, TimeUnit.MILLISECONDS);
  }
}
