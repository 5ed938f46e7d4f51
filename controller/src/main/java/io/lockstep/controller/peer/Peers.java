package io.lockstep.controller.peer;

import io.grpc.ManagedChannel;
import io.lockstep.api.log.StoredMember;
import io.lockstep.controller.cluster.LeaderRpc;
import io.lockstep.controller.cluster.LocalNode;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The clients for the other nodes, at the addresses that the state records. Thread-safe. */
public final class Peers implements LeaderRpc.Directory, AutoCloseable {
  private final LocalNode node;
  private final LeaderRpc self;
  private final Function<String, ManagedChannel> channels;
  private final Map<String, PeerClient> remotes = new HashMap<>();
  private boolean closed;

  /**
   * @param channels opens a channel to an address
   */
  public Peers(LocalNode node, LeaderRpc self, Function<String, ManagedChannel> channels) {
    this.node = node;
    this.self = self;
    this.channels = channels;
  }

  @Override
  public @Nullable LeaderRpc find(String id) {
    return id.equals(node.id()) ? self : remote(id);
  }

  synchronized @Nullable PeerClient remote(String id) {
    StoredMember member = node.replica().state().members().get(id);
    if (member == null || closed) {
      return null;
    }
    PeerClient known = remotes.get(id);
    if (known != null && known.address().equals(member.getAddress())) {
      return known;
    }
    if (known != null) {
      known.close();
    }
    PeerClient fresh = new PeerClient(member.getAddress(), channels.apply(member.getAddress()));
    remotes.put(id, fresh);
    return fresh;
  }

  @Override
  public void close() {
    List<PeerClient> open;
    synchronized (this) {
      closed = true;
      open = List.copyOf(remotes.values());
    }
    open.forEach(PeerClient::close);
  }
}
