package io.lockstep.controller;

import com.google.protobuf.util.Durations;
import io.grpc.Context;
import io.lockstep.api.v1.AbortRolloutRequest;
import io.lockstep.api.v1.Check;
import io.lockstep.api.v1.GetRolloutRequest;
import io.lockstep.api.v1.ListRolloutsRequest;
import io.lockstep.api.v1.PauseRolloutRequest;
import io.lockstep.api.v1.ResumeRolloutRequest;
import io.lockstep.api.v1.Rollout;
import io.lockstep.api.v1.RolloutServiceGrpc;
import io.lockstep.api.v1.StartRolloutRequest;
import io.lockstep.api.v1.WatchRolloutRequest;
import io.lockstep.api.v1.Wave;
import java.util.Iterator;
import java.util.List;
import java.util.function.Predicate;

/** Shorthands for the rollout service. */
public record RolloutClient(Api api) {
  /** A rollout of {@link Api#changeOf} with one target in each wave, and no soak. */
  public static StartRolloutRequest.Builder oneByOne(String glob, String... edits) {
    StartRolloutRequest.Builder request =
        StartRolloutRequest.newBuilder().setChange(Api.changeOf(glob, edits));
    request.getOptionsBuilder().setSoak(Durations.ZERO).addWavesBuilder().setCount(1);
    return request;
  }

  public static Check.Builder check(String name, String path) {
    return Check.newBuilder().setName(name).setPath(path);
  }

  public static List<Wave.Status> waveStatuses(Rollout rollout) {
    return rollout.getWavesList().stream().map(Wave::getStatus).toList();
  }

  public RolloutServiceGrpc.RolloutServiceBlockingStub stub() {
    return RolloutServiceGrpc.newBlockingStub(api.channel())
        .withDeadlineAfter(LocalCluster.PATIENCE);
  }

  public Rollout start(StartRolloutRequest.Builder request, Check.Builder... checks) {
    StartRolloutRequest.Builder whole = request.clone();
    for (Check.Builder check : checks) {
      whole.getOptionsBuilder().addChecks(check);
    }
    return stub().startRollout(whole.build());
  }

  public Rollout get(long id) {
    return stub().getRollout(GetRolloutRequest.newBuilder().setId(id).build());
  }

  public List<Rollout> list(ListRolloutsRequest.Builder request) {
    return stub().listRollouts(request.build()).getRolloutsList();
  }

  public Rollout pause(long id) {
    return stub().pauseRollout(PauseRolloutRequest.newBuilder().setId(id).build());
  }

  public Rollout resume(long id) {
    return stub().resumeRollout(ResumeRolloutRequest.newBuilder().setId(id).build());
  }

  public Rollout abort(long id) {
    return stub().abortRollout(AbortRolloutRequest.newBuilder().setId(id).build());
  }

  /** Watches a rollout until it has ended or is paused. */
  public Rollout awaitStop(long id) {
    return await(id, view -> view.getStatus() == Rollout.Status.PAUSED);
  }

  public Rollout awaitEnd(long id) {
    return await(id, view -> false);
  }

  public Rollout awaitWave(long id, int number, Wave.Status status) {
    return await(id, view -> view.getWaves(number - 1).getStatus() == status);
  }

  /** Returns the first view that is wanted, or else the last. */
  public Rollout await(long id, Predicate<Rollout> wanted) {
    try (Context.CancellableContext watching = Context.current().withCancellation()) {
      Context outer = watching.attach();
      try {
        Iterator<Rollout> views =
            stub().watchRollout(WatchRolloutRequest.newBuilder().setId(id).build());
        Rollout view = views.next();
        while (!wanted.test(view) && views.hasNext()) {
          view = views.next();
        }
        return view;
      } finally {
        watching.detach(outer);
      }
    }
  }
}
