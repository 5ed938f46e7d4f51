package io.lockstep.controller.node;

import static io.lockstep.controller.LocalCluster.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.grpc.stub.StreamObserver;
import io.lockstep.api.gnmi.GetRequest;
import io.lockstep.api.gnmi.GetResponse;
import io.lockstep.api.gnmi.SubscribeRequest;
import io.lockstep.api.gnmi.SubscribeResponse;
import io.lockstep.controller.cluster.EventLoop;
import io.lockstep.controller.cluster.Leader;
import io.lockstep.controller.cluster.LeaderLink;
import io.lockstep.controller.cluster.LeaseTiming;
import io.lockstep.controller.cluster.LocalNode;
import io.lockstep.controller.cluster.Replica;
import io.lockstep.controller.cluster.Schemas;
import io.lockstep.controller.core.command.Decider;
import io.lockstep.controller.core.retention.StateLimits;
import io.lockstep.controller.log.LogEngine;
import io.lockstep.controller.log.ReplicatedLog;
import io.lockstep.controller.log.ratis.RatisEngine;
import io.lockstep.controller.master.Master;
import io.lockstep.model.change.Reading;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Node;
import io.lockstep.southbound.DeviceSession;
import io.lockstep.southbound.DeviceSession.ReadResult;
import io.lockstep.southbound.DeviceWrite;
import io.lockstep.southbound.WriteOutcome;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;

/** A node's log, leader and master with no network: its devices accept every Set at once. */
final class BareNode implements AutoCloseable {
  final Replica replica = new Replica();
  final LeaderLink link;
  private final Resources resources = new Resources();

  BareNode(Path data, StateLimits limits) throws IOException {
    DataFolder folder = resources.add(DataFolder.open(data, "n1", "ratis"));
    ReplicatedLog log = resources.add(openLog(folder, replica));
    LocalNode localNode =
        new LocalNode(
            "n1", "", System.nanoTime(), log, replica, loop("pulse"), LeaseTiming.DEFAULT);
    Leader leader =
        new Leader(
            localNode,
            new Decider(new Schemas(), limits),
            loop("leader"),
            new ClusterBootstrap(folder));
    link = new LeaderLink(localNode, id -> leader);
    leader.start();
    link.start();
    new Master(
            localNode,
            link,
            (target, onLost) -> new AcceptingSession(),
            loop("master"),
            Runnable::run,
            new Schemas()::of,
            outcome -> {})
        .start();
    eventually(() -> assertThat(link.holdsLease()).isTrue());
  }

  static ReplicatedLog openLog(DataFolder folder, Replica replica) throws IOException {
    String address = folder.ownLogAddress();
    return new RatisEngine()
        .open(
            new LogEngine.Settings(
                folder.log(),
                "n1",
                address,
                new TreeMap<>(Map.of("n1", address)),
                "",
                LeaseTiming.DEFAULT.electionTimeout(),
                NodeOptions.DEFAULT_SNAPSHOT_EVERY,
                null),
            replica,
            Throwable::printStackTrace);
  }

  private EventLoop loop(String name) {
    return resources.add(new ThreadLoop(name, Throwable::printStackTrace));
  }

  @Override
  public void close() {
    resources.close();
  }

  private static final class AcceptingSession implements DeviceSession {
    @Override
    public CompletableFuture<WriteOutcome> write(DeviceWrite write, BooleanSupplier permitted) {
      return CompletableFuture.completedFuture(WriteOutcome.ACCEPTED);
    }

    @Override
    public CompletableFuture<WriteOutcome> probe() {
      return CompletableFuture.completedFuture(WriteOutcome.ACCEPTED);
    }

    @Override
    public CompletableFuture<Reading> read(Schema schema) {
      throw new UnsupportedOperationException();
    }

    @Override
    public CompletableFuture<ReadResult> read(
        Schema schema, List<io.lockstep.model.tree.Path> paths, Node.Branch expected) {
      return CompletableFuture.completedFuture(
          new ReadResult(WriteOutcome.ACCEPTED, Reading.whole(expected)));
    }

    @Override
    public CompletableFuture<Reading> readState(
        Schema schema, List<io.lockstep.model.tree.Path> patterns) {
      return CompletableFuture.completedFuture(Reading.failed(patterns, "it has no state"));
    }

    @Override
    public CompletableFuture<GetResponse> get(GetRequest request) {
      throw new UnsupportedOperationException();
    }

    @Override
    public StreamObserver<SubscribeRequest> subscribe(StreamObserver<SubscribeResponse> responses) {
      throw new UnsupportedOperationException();
    }

    @Override
    public void close() {}
  }
}
