package io.lockstep.controller.cluster;

import io.lockstep.api.log.StoredMember;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.log.ReplicatedLog;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/** This process as a cluster member: its identity, log, replica and clock. */
public final class LocalNode {
  private volatile StoredMember identity;
  private final ReplicatedLog log;
  private final Replica replica;
  private final EventLoop pulse;
  private final LeaseTiming timing;
  private final ClusterClock clock;
  private final AtomicLong entries = new AtomicLong();
  private volatile Consumer<EntryTiming> costListener = cost -> {};

  /**
   * @param address where the other nodes reach its gRPC server
   * @param incarnation a random number, new for each run
   * @param pulse a loop that nothing slow runs on, since leases depend on it
   */
  public LocalNode(
      String id,
      String address,
      long incarnation,
      ReplicatedLog log,
      Replica replica,
      EventLoop pulse,
      LeaseTiming timing) {
    this.identity =
        StoredMember.newBuilder()
            .setId(id)
            .setAddress(address)
            .setIncarnation(incarnation)
            .setLive(true)
            .setFormat(State.FORMAT)
            .build();
    this.log = log;
    this.replica = replica;
    this.pulse = pulse;
    this.timing = timing;
    ClusterClock following = new ClusterClock(pulse::nanos, replica.state().time());
    replica.onChange(() -> following.set(replica.state().time()));
    this.clock = following;
  }

  public String id() {
    return identity.getId();
  }

  public StoredMember identity() {
    return identity;
  }

  /** Sets the address once the server has bound its port. Call it before the first heartbeat. */
  public void listensAt(String address) {
    identity = identity().toBuilder().setAddress(address).build();
  }

  /** Sets the heap for the fleet's configuration, which the next heartbeat tells the leader. */
  public void allowConfiguration(long bytes) {
    identity = identity().toBuilder().setConfigurationBytes(bytes).build();
  }

  public ReplicatedLog log() {
    return log;
  }

  public Replica replica() {
    return replica;
  }

  public EventLoop pulse() {
    return pulse;
  }

  public ClusterClock clock() {
    return clock;
  }

  public LeaseTiming timing() {
    return timing;
  }

  /** The listener is called for each entry that this node decides, and must not block. */
  public void onEntryCost(Consumer<EntryTiming> listener) {
    costListener = listener;
  }

  void reportCost(EntryTiming cost) {
    costListener.accept(cost);
  }

  long nextEntryId() {
    return identity.getIncarnation() + entries.incrementAndGet();
  }
}
