package io.lockstep.controller.log.ratis;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.ratis.RaftConfigKeys;
import org.apache.ratis.conf.Parameters;
import org.apache.ratis.conf.RaftProperties;
import org.apache.ratis.grpc.GrpcConfigKeys;
import org.apache.ratis.grpc.GrpcFactory;
import org.apache.ratis.rpc.RpcFactory;
import org.apache.ratis.rpc.RpcType;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.leader.FollowerInfo;
import org.apache.ratis.server.leader.LeaderState;
import org.apache.ratis.server.leader.LogAppender;

/**
 * Installs {@link PromptAppender}s in one Ratis server, and wakes them on a commit. Thread-safe.
 */
final class PromptAppenders {
  private static final String PARAMETER = "lockstep.appenders";

  private final Map<String, PromptAppender> byFollower = new ConcurrentHashMap<>();

  /** Ratis's gRPC transport with our appenders. Ratis instantiates it by class name. */
  public static final class Transport implements RpcType {
    @Override
    public String name() {
      return Transport.class.getName();
    }

    @Override
    public RpcFactory newFactory(Parameters parameters) {
      return new GrpcFactory(parameters) {
        @Override
        public LogAppender newLogAppender(
            RaftServer.Division server, LeaderState leader, FollowerInfo follower) {
          PromptAppender appender = new PromptAppender(server, leader, follower);
          parameters
              .getNonNull(PARAMETER, PromptAppenders.class)
              .byFollower
              .put(follower.getId().toString(), appender);
          return appender;
        }
      };
    }
  }

  void install(RaftProperties properties, Parameters parameters) {
    parameters.put(PARAMETER, this, PromptAppenders.class);
    RaftConfigKeys.Rpc.setType(properties, new Transport());
    // A heartbeat that tells of a commit must not overtake the entries before it.
    GrpcConfigKeys.Server.setHeartbeatChannel(properties, false);
  }

  void committed() {
    byFollower.values().forEach(LogAppender::notifyLogAppender);
  }

  boolean isAnyCatchingUp() {
    return byFollower.values().stream().anyMatch(PromptAppender::isCatchingUp);
  }

  /** Notes what the followers have acknowledged to this node while it led. */
  void noteFollowers(KnownProgress progress) {
    byFollower.forEach(
        (member, appender) -> {
          // The first release, which reports no term, can acknowledge entries that it lacks.
          if (progress.of(member).getTerm() > 0) {
            progress.note(member, KnownProgress.progress(appender.syncedIndex(), 0));
          }
        });
  }
}
