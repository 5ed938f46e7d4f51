package io.lockstep.controller.northbound;

import io.grpc.stub.StreamObserver;
import io.lockstep.api.log.Command;
import io.lockstep.api.log.StoredMember;
import io.lockstep.api.v1.AddNodeRequest;
import io.lockstep.api.v1.BackupChunk;
import io.lockstep.api.v1.BackupRequest;
import io.lockstep.api.v1.ClusterServiceGrpc;
import io.lockstep.api.v1.ClusterStatus;
import io.lockstep.api.v1.GetStatusRequest;
import io.lockstep.api.v1.RemoveNodeRequest;
import io.lockstep.api.v1.ResumeRequest;
import io.lockstep.controller.cluster.NoLeader;
import io.lockstep.controller.cluster.Seat;
import io.lockstep.controller.core.FormatLevel;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.peer.Membership;
import java.util.Objects;
import java.util.SortedMap;
import java.util.concurrent.CompletableFuture;

/** The cluster service. */
public final class ClusterApi extends ClusterServiceGrpc.ClusterServiceImplBase {
  private final Backend backend;
  private final MemberChanges members;
  private final String engine;

  public ClusterApi(Backend backend, Membership membership, String engine) {
    this.backend = backend;
    this.members = new MemberChanges(backend, membership);
    this.engine = engine;
  }

  @Override
  public void getStatus(GetStatusRequest request, StreamObserver<ClusterStatus> out) {
    Replies.unary(
        out,
        () -> {
          if (backend.node().log().members().isEmpty()) {
            throw new NoLeader("node " + backend.node().id() + " is not part of a cluster yet");
          }
          return CompletableFuture.completedFuture(status());
        });
  }

  @Override
  public void addNode(AddNodeRequest request, StreamObserver<ClusterStatus> out) {
    Call call = Call.current();
    Replies.unary(out, () -> members.add(call, request).thenApply(this::status));
  }

  @Override
  public void removeNode(RemoveNodeRequest request, StreamObserver<ClusterStatus> out) {
    Call call = Call.current();
    Replies.unary(out, () -> members.remove(call, request).thenApply(this::status));
  }

  @Override
  public void backup(BackupRequest request, StreamObserver<BackupChunk> out) {
    backend.streams().serve(out, () -> backend.reads().latest().thenApply(BackupCursor::new));
  }

  @Override
  public void resume(ResumeRequest request, StreamObserver<ClusterStatus> out) {
    Call call = Call.current();
    Replies.unary(
        out,
        () ->
            backend
                .writes()
                .command(call, request, Command.newBuilder().setResume(true))
                .thenApply(state -> status()));
  }

  /** A node that is cut off vouches for nobody but itself. */
  public ClusterStatus status() {
    return status(backend.node().log().members());
  }

  private ClusterStatus status(SortedMap<String, String> logAddresses) {
    State state = backend.state();
    Seat self = backend.node();
    boolean cutOff = backend.leader().isCutOff();
    ClusterStatus.Builder status =
        ClusterStatus.newBuilder()
            .setLeader(cutOff ? "" : self.log().leader())
            .setClusterId(state.cluster().getId())
            .setNode(self.id())
            .setEngine(engine)
            .setPaused(state.cluster().getPaused())
            .setLastTransaction(state.lastTransaction())
            .setFormat(state.format())
            .setUnfinished(state.open().size());
    logAddresses.forEach(
        (id, logAddress) -> {
          StoredMember member =
              Objects.requireNonNullElse(
                  state.members().get(id), StoredMember.getDefaultInstance());
          status.addNodes(
              ClusterStatus.Node.newBuilder()
                  .setId(id)
                  .setAddress(
                      id.equals(self.id()) ? self.identity().getAddress() : member.getAddress())
                  .setLogAddress(logAddress)
                  .setLive(cutOff ? id.equals(self.id()) : member.getLive())
                  .setFormat(member.getId().isEmpty() ? 0 : FormatLevel.of(member))
                  .setTargets(state.loadOf(id)));
        });
    return status.build();
  }
}
