package io.lockstep.controller.northbound;

import io.grpc.Status;
import io.grpc.StatusException;
import io.lockstep.api.gnmi.GetRequest;
import io.lockstep.api.gnmi.GetResponse;
import io.lockstep.api.gnmi.Notification;
import io.lockstep.api.gnmi.Path;
import io.lockstep.api.gnmi.PathElem;
import io.lockstep.api.gnmi.ScalarArray;
import io.lockstep.api.gnmi.TypedValue;
import io.lockstep.api.gnmi.Update;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.model.BadInput;
import io.lockstep.model.gnmi.Gets;
import io.lockstep.model.gnmi.Snapshot;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** gNMI's Get: configuration from one state for all its targets, and state from their devices. */
final class GnmiGets {
  private static final String ALL_TARGETS = "*";

  private final Backend backend;

  GnmiGets(Backend backend) {
    this.backend = backend;
  }

  CompletableFuture<GetResponse> get(Call call, GetRequest request) throws BadInput {
    return backend.read(call, state -> answer(state, request)).thenCompose(Function.identity());
  }

  private CompletableFuture<GetResponse> answer(State state, GetRequest request)
      throws BadInput, StatusException {
    if (Gets.targets(request).equals(List.of(ALL_TARGETS))) {
      return CompletableFuture.completedFuture(targets(state));
    }
    if (!Gets.wantsState(request, name -> snapshot(state, name).schema())) {
      return CompletableFuture.completedFuture(
          Gets.answer(request, name -> snapshot(state, name), Instant.now()));
    }
    List<CompletableFuture<GetResponse>> parts = new ArrayList<>();
    for (String name : Gets.targets(request)) {
      parts.add(relay(GnmiApi.target(state, name), request));
    }
    return CompletableFuture.allOf(parts.toArray(new CompletableFuture<?>[0]))
        .thenApply(
            done -> {
              GetResponse.Builder whole = GetResponse.newBuilder();
              parts.forEach(part -> whole.addAllNotification(part.join().getNotificationList()));
              return whole.build();
            });
  }

  private CompletableFuture<GetResponse> relay(Target target, GetRequest request) {
    GetRequest.Builder share = request.toBuilder();
    if (request.getPrefix().getTarget().isEmpty()) {
      share
          .clearPath()
          .addAllPath(
              request.getPathList().stream()
                  .filter(path -> path.getTarget().equals(target.name()))
                  .toList());
    }
    share.getPrefixBuilder().setTarget(target.name());
    return backend
        .devices()
        .get(target, share.build())
        .exceptionally(
            failure -> {
              Status status = Replies.status(failure);
              throw Replies.status(status.getCode(), target.name() + ": " + Replies.reason(failure))
                  .asRuntimeException();
            });
  }

  private Snapshot snapshot(State state, String name) throws BadInput {
    Target target = GnmiApi.target(state, name);
    return new Snapshot(backend.schemas().of(state, target), target.committed().root());
  }

  /** In the shape in which onos-config lists its targets. */
  private static GetResponse targets(State state) {
    ScalarArray.Builder names = ScalarArray.newBuilder();
    state
        .targets()
        .keys()
        .forEach(name -> names.addElement(TypedValue.newBuilder().setStringVal(name)));
    Path.Builder path =
        Path.newBuilder()
            .setTarget(ALL_TARGETS)
            .addElem(PathElem.newBuilder().setName("all-targets"));
    return GetResponse.newBuilder()
        .addNotification(
            Notification.newBuilder()
                .setTimestamp(ChronoUnit.NANOS.between(Instant.EPOCH, Instant.now()))
                .addUpdate(
                    Update.newBuilder()
                        .setPath(path)
                        .setVal(TypedValue.newBuilder().setLeaflistVal(names))))
        .build();
  }
}
