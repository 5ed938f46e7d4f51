package io.lockstep.controller.node;

import io.grpc.ChannelCredentials;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.TlsChannelCredentials;
import io.grpc.netty.NettyChannelBuilder;
import io.lockstep.controller.gate.Capacity;
import io.lockstep.controller.log.LogEngine;
import io.lockstep.controller.security.Security;
import io.lockstep.controller.security.tls.NodeTls;
import java.util.concurrent.TimeUnit;

/** Opens connections to the other nodes' gRPC servers. */
record PeerChannels(Security security) {
  ManagedChannel open(String address) {
    return NettyChannelBuilder.forTarget(
            address,
            security.tls().map(PeerChannels::mutual).orElseGet(InsecureChannelCredentials::create))
        .proxyDetector(target -> null)
        .directExecutor()
        .disableRetry()
        .maxInboundMessageSize(Capacity.PEER_MESSAGE_BYTES)
        // A connection that a partition left half open would swallow calls for minutes.
        .keepAliveTime(10, TimeUnit.SECONDS)
        .keepAliveTimeout(5, TimeUnit.SECONDS)
        .build();
  }

  private static ChannelCredentials mutual(NodeTls tls) {
    LogEngine.Tls managers = tls.betweenNodes();
    return TlsChannelCredentials.newBuilder()
        .keyManager(managers.keys())
        .trustManager(managers.trust())
        .build();
  }
}
