package io.lockstep.controller.cluster;

import io.lockstep.api.log.StoredMember;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.log.ReplicatedLog;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/** One run of one node in the cluster: who it is, its log, and its clock. */
public final class LocalNode {
  private volatile StoredMember identity;
  private final ReplicatedLog log;
  private final Replica replica;
  private final EventLoop pulse;
  private final LeaseTiming timing;
  private final AtomicLong entries = new AtomicLong();
  private volatile Consumer<EntryCost> rounds = round -> {};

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
  }

  public String id() {
    return identity.getId();
  }

  public StoredMember identity() {
    return identity;
  }

  /** For a server that learns its port only as it starts. To be called before any heartbeat. */
  public void listensAt(String address) {
    identity = identity().toBuilder().setAddress(address).build();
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

  public LeaseTiming timing() {
    return timing;
  }

  /** The listener hears of each entry that this node decides, and must return at once. */
  public void onRound(Consumer<EntryCost> listener) {
    rounds = listener;
  }

  void ended(EntryCost round) {
    rounds.accept(round);
  }

  long nextEntryId() {
    return identity.getIncarnation() + entries.incrementAndGet();
  }
}
