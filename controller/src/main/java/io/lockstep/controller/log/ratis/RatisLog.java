package io.lockstep.controller.log.ratis;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.ByteString;
import io.lockstep.controller.log.ReplicatedLog;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.ratis.protocol.ClientId;
import org.apache.ratis.protocol.Message;
import org.apache.ratis.protocol.RaftClientReply;
import org.apache.ratis.protocol.RaftClientRequest;
import org.apache.ratis.protocol.RaftGroupId;
import org.apache.ratis.protocol.RaftPeer;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.protocol.SetConfigurationRequest;
import org.apache.ratis.protocol.TransferLeadershipRequest;
import org.apache.ratis.server.DivisionInfo;
import org.apache.ratis.server.RaftConfiguration;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.thirdparty.com.google.protobuf.UnsafeByteOperations;

/** A running Ratis server as a log. Requests go straight to it, with no Ratis client between. */
final class RatisLog implements ReplicatedLog {
  static final RaftGroupId GROUP =
      RaftGroupId.valueOf(UUID.nameUUIDFromBytes("lockstep".getBytes(UTF_8)));

  private static final Duration HAND_OVER_TIMEOUT = Duration.ofSeconds(3);

  private interface Request {
    CompletableFuture<RaftClientReply> send() throws IOException;
  }

  private final RaftServer server;
  private final RaftServer.Division division;
  private final RatisMachine machine;
  private final String address;
  private final ClientId client = ClientId.randomId();
  private final AtomicLong calls = new AtomicLong();

  RatisLog(RaftServer server, RatisMachine machine, String address) throws IOException {
    this.server = server;
    this.division = server.getDivision(GROUP);
    this.machine = machine;
    this.address = address;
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
    RaftClientRequest request =
        RaftClientRequest.newBuilder()
            .setClientId(client)
            .setServerId(server.getId())
            .setGroupId(GROUP)
            .setCallId(calls.incrementAndGet())
            .setType(RaftClientRequest.writeRequestType())
            .setMessage(Message.valueOf(UnsafeByteOperations.unsafeWrap(bytes.toByteArray())))
            .build();
    return send(() -> server.submitClientRequestAsync(request));
  }

  @Override
  public long leadingTerm() {
    DivisionInfo info = division.getInfo();
    long term = info.getCurrentTerm();
    return info.isLeaderReady() && info.getCurrentTerm() == term ? term : 0;
  }

  @Override
  public String leader() {
    RaftPeerId leader = division.getInfo().getLeaderId();
    return leader == null ? "" : leader.toString();
  }

  @Override
  public SortedMap<String, String> members() {
    RaftConfiguration configuration = division.getRaftConf();
    SortedMap<String, String> members = new TreeMap<>();
    for (RaftPeer peer : configuration.getAllPeers()) {
      // A node that began on its own may since have been started with an address for its peers.
      members.put(
          peer.getId().toString(),
          peer.getId().equals(server.getId()) ? address : peer.getAddress());
    }
    return members;
  }

  @Override
  public CompletableFuture<Void> changeMembers(SortedMap<String, String> members) {
    return send(
        () ->
            server.setConfigurationAsync(
                new SetConfigurationRequest(
                    client, server.getId(), GROUP, calls.incrementAndGet(), peers(members))));
  }

  @Override
  public CompletableFuture<Void> handOver(String node) {
    return send(
        () ->
            server.transferLeadershipAsync(
                new TransferLeadershipRequest(
                    client,
                    server.getId(),
                    GROUP,
                    calls.incrementAndGet(),
                    RaftPeerId.valueOf(node),
                    HAND_OVER_TIMEOUT.toMillis())));
  }

  @Override
  public void close() {
    machine.expectShutdown();
    try {
      server.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static CompletableFuture<Void> send(Request request) {
    try {
      return request
          .send()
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
