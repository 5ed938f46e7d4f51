package io.lockstep.controller.northbound.service;

import io.grpc.stub.StreamObserver;
import io.lockstep.api.log.Command;
import io.lockstep.api.v1.AddNodeRequest;
import io.lockstep.api.v1.BackupChunk;
import io.lockstep.api.v1.BackupRequest;
import io.lockstep.api.v1.ClusterServiceGrpc;
import io.lockstep.api.v1.ClusterStatus;
import io.lockstep.api.v1.GetStatusRequest;
import io.lockstep.api.v1.RemoveNodeRequest;
import io.lockstep.api.v1.ResumeRequest;
import io.lockstep.controller.cluster.NoLeader;
import io.lockstep.controller.northbound.Backend;
import io.lockstep.controller.northbound.call.Replies;
import io.lockstep.controller.northbound.view.ClusterViews;
import io.lockstep.controller.peer.Membership;
import java.util.concurrent.CompletableFuture;

/** The cluster service. */
public final class ClusterApi extends ClusterServiceGrpc.ClusterServiceImplBase {
  private final Backend backend;
  private final MemberChanges members;
  private final ClusterViews views;

  public ClusterApi(Backend backend, Membership membership, ClusterViews views) {
    this.backend = backend;
    this.members = new MemberChanges(backend, membership);
    this.views = views;
  }

  @Override
  public void getStatus(GetStatusRequest request, StreamObserver<ClusterStatus> out) {
    Replies.unary(
        out,
        call -> {
          if (backend.node().log().members().isEmpty()) {
            throw new NoLeader("node " + backend.node().id() + " is not part of a cluster yet");
          }
          return CompletableFuture.completedFuture(views.status());
        });
  }

  @Override
  public void addNode(AddNodeRequest request, StreamObserver<ClusterStatus> out) {
    Replies.unary(out, call -> members.add(call, request).thenApply(views::status));
  }

  @Override
  public void removeNode(RemoveNodeRequest request, StreamObserver<ClusterStatus> out) {
    Replies.unary(out, call -> members.remove(call, request).thenApply(views::status));
  }

  @Override
  public void backup(BackupRequest request, StreamObserver<BackupChunk> out) {
    backend.streams().serve(out, call -> backend.reads().latest().thenApply(BackupCursor::new));
  }

  @Override
  public void resume(ResumeRequest request, StreamObserver<ClusterStatus> out) {
    backend.serveCommand(
        out, request, () -> Command.newBuilder().setResume(true), access -> views.status());
  }
}
