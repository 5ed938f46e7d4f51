package io.lockstep.controller.peer;

import io.grpc.ManagedChannel;
import io.lockstep.api.log.StoredMember;
import io.lockstep.controller.cluster.Peer;
import io.lockstep.controller.cluster.Seat;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The other nodes, at the addresses that the state has for them. Any thread may use it. */
public final class Peers implements Peer.Directory, AutoCloseable {
  private final Seat node;
  private final Peer self;
  private final Function<String, ManagedChannel> channels;
  private final Map<String, RemotePeer> remotes = new HashMap<>();
  private boolean closed;

  /**
   * @param channels opens a channel to an address
   */
  public Peers(Seat node, Peer self, Function<String, ManagedChannel> channels) {
    this.node = node;
    this.self = self;
    this.channels = channels;
  }

  @Override
  public @Nullable Peer find(String id) {
    return id.equals(node.id()) ? self : remote(id);
  }

  synchronized @Nullable RemotePeer remote(String id) {
    StoredMember member = node.replica().state().members().get(id);
    if (member == null || closed) {
      return null;
    }
    RemotePeer known = remotes.get(id);
    if (known != null && known.address().equals(member.getAddress())) {
      return known;
    }
    if (known != null) {
      known.close();
    }
    RemotePeer fresh = new RemotePeer(member.getAddress(), channels.apply(member.getAddress()));
    remotes.put(id, fresh);
    return fresh;
  }

  @Override
  public void close() {
    List<RemotePeer> open;
    synchronized (this) {
      closed = true;
      open = List.copyOf(remotes.values());
    }
    open.forEach(RemotePeer::close);
  }
}
