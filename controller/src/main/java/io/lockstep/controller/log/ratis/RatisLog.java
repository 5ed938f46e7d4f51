package io.lockstep.controller.log.ratis;

import com.google.common.base.Throwables;
import com.google.protobuf.ByteString;
import io.lockstep.controller.log.LogEngine;
import io.lockstep.controller.log.LogFailure;
import io.lockstep.controller.log.ReplicatedLog;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.ratis.protocol.ClientId;
import org.apache.ratis.protocol.Message;
import org.apache.ratis.protocol.RaftClientAsynchronousProtocol;
import org.apache.ratis.protocol.RaftClientReply;
import org.apache.ratis.protocol.RaftClientRequest;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.protocol.RaftPeer;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.protocol.SetConfigurationRequest;
import org.apache.ratis.protocol.TransferLeadershipRequest;
import org.apache.ratis.protocol.exceptions.ReconfigurationTimeoutException;
import org.apache.ratis.server.DivisionInfo;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.thirdparty.com.google.protobuf.UnsafeByteOperations;

/**
 * Implements the log with a running Ratis server, which it calls directly without a Ratis client.
 */
final class RatisLog implements ReplicatedLog {
  private static final Duration HAND_OVER_TIMEOUT = Duration.ofSeconds(3);

  private interface Request {
    CompletableFuture<RaftClientReply> send(RaftServer.Division group) throws IOException;
  }

  private final RaftServer server;
  private final ClusterJoiner joiner;
  private final PromptAppenders appenders;
  private final RatisStateMachine machine;
  private final LogEngine.Settings settings;
  private final ClientId client = ClientId.randomId();
  private final AtomicLong calls = new AtomicLong();

  /** During a handover Ratis still reports this node as the leader, but refuses every append. */
  private volatile boolean handingOver;

  RatisLog(
      RaftServer server,
      RatisStateMachine machine,
      ClusterJoiner joiner,
      PromptAppenders appenders,
      LogEngine.Settings settings) {
    this.server = server;
    this.machine = machine;
    this.joiner = joiner;
    this.appenders = appenders;
    this.settings = settings;
  }

  static List<RaftPeer> peers(SortedMap<String, String> members) {
    return members.entrySet().stream()
        .map(
            member ->
                RaftPeer.newBuilder().setId(member.getKey()).setAddress(member.getValue()).build())
        .toList();
  }

  @Override
  public CompletableFuture<Void> append(ByteString bytes) {
    // Call the group directly: the server would add a blocking hop through a thread pool.
    return send(group ->
            ((RaftClientAsynchronousProtocol) group)
                .submitClientRequestAsync(
                    RaftClientRequest.newBuilder()
                        .setClientId(client)
                        .setServerId(server.getId())
                        .setGroupId(idOf(group))
                        .setCallId(calls.incrementAndGet())
                        .setType(RaftClientRequest.writeRequestType())
                        .setMessage(
                            Message.valueOf(UnsafeByteOperations.unsafeWrap(bytes.toByteArray())))
                        .build()))
        .thenRun(appenders::committed);
  }

  @Override
  public long leadingTerm() {
    RaftServer.Division division = joiner.division();
    if (division == null || handingOver) {
      return 0;
    }
    DivisionInfo info = division.getInfo();
    long term = info.getCurrentTerm();
    return info.isLeaderReady() && info.getCurrentTerm() == term ? term : 0;
  }

  @Override
  public String leader() {
    RaftServer.Division division = joiner.division();
    RaftPeerId leader = division == null ? null : division.getInfo().getLeaderId();
    return leader == null ? "" : MemberIdentity.nodeOf(leader.toString());
  }

  @Override
  public SortedMap<String, String> members() {
    SortedMap<String, String> members = new TreeMap<>();
    current().forEach((node, peer) -> members.put(node, peer.getAddress()));
    // Use the configured address: a node that began alone may have been restarted with a new one.
    members.replace(settings.node(), settings.address());
    return members.isEmpty() ? settings.founders() : members;
  }

  @Override
  public CompletableFuture<Void> changeMembers(SortedMap<String, String> members) {
    Map<String, RaftPeer> current = current();
    SortedMap<String, String> next = new ConcurrentSkipListMap<>();
    CompletableFuture<Void> invited = CompletableFuture.allOf();
    for (Map.Entry<String, String> member : members.entrySet()) {
      RaftPeer known = current.get(member.getKey());
      String address = member.getValue();
      if (known != null) {
        next.put(known.getId().toString(), address);
      } else {
        invited =
            invited
                .thenCompose(before -> joiner.invite(member.getKey(), address))
                .thenAccept(id -> next.put(id, address));
      }
    }
    return invited.thenCompose(done -> configure(next));
  }

  @Override
  public CompletableFuture<Void> handOver(String node) {
    RaftPeer successor = current().get(node);
    if (successor == null) {
      return CompletableFuture.failedFuture(new IOException("node " + node + " is no member"));
    }
    handingOver = true;
    return send(group ->
            server.transferLeadershipAsync(
                new TransferLeadershipRequest(
                    client,
                    server.getId(),
                    idOf(group),
                    calls.incrementAndGet(),
                    successor.getId(),
                    HAND_OVER_TIMEOUT.toMillis())))
        .whenComplete((done, failure) -> handingOver = false);
  }

  @Override
  public void close() {
    machine.expectShutdown();
    joiner.close();
    // The server would close its group on a thread that we cannot interrupt, and at the same time
    // as the connections that the group still uses.
    RaftServer.Division division = joiner.division();
    if (division != null) {
      BoundedClose.close(division);
    }
    BoundedClose.close(server);
  }

  private CompletableFuture<Void> configure(SortedMap<String, String> members) {
    return send(group ->
            server.setConfigurationAsync(
                new SetConfigurationRequest(
                    client, server.getId(), idOf(group), calls.incrementAndGet(), peers(members))))
        .exceptionallyCompose(
            failure ->
                CompletableFuture.failedFuture(
                    Throwables.getRootCause(failure) instanceof ReconfigurationTimeoutException
                        ? new LogFailure(
                            "the new node stopped answering before it had caught up; see its log")
                        : failure));
  }

  /** The current members, by node id. */
  private Map<String, RaftPeer> current() {
    RaftServer.Division division = joiner.division();
    Map<String, RaftPeer> peers = new TreeMap<>();
    if (division != null) {
      for (RaftPeer peer : division.getRaftConf().getAllPeers()) {
        peers.put(MemberIdentity.nodeOf(peer.getId().toString()), peer);
      }
    }
    return peers;
  }

  private static RaftGroupId idOf(RaftServer.Division group) {
    return group.getMemberId().getGroupId();
  }

  private CompletableFuture<Void> send(Request request) {
    RaftServer.Division division = joiner.division();
    if (division == null) {
      return CompletableFuture.failedFuture(new IOException("this node is in no cluster yet"));
    }
    try {
      return request
          .send(division)
          .thenAccept(
              reply -> {
                if (!reply.isSuccess()) {
                  throw new CompletionException(reply.getException());
                }
              });
    } catch (IOException | RuntimeException e) {
      return CompletableFuture.failedFuture(e);
    }
  }
}
