package io.lockstep.controller.northbound.gnmi;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import com.google.protobuf.ByteString;
import io.grpc.Status;
import io.grpc.StatusException;
import io.lockstep.api.gnmi.Encoding;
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
import io.lockstep.controller.northbound.Backend;
import io.lockstep.controller.northbound.call.CallContext;
import io.lockstep.controller.northbound.call.Replies;
import io.lockstep.controller.security.authorization.AuthorizedState;
import io.lockstep.controller.security.authorization.RelayFilter;
import io.lockstep.model.BadInput;
import io.lockstep.model.gnmi.TargetLookup;
import io.lockstep.model.gnmi.get.GetResponder;
import io.lockstep.model.gnmi.get.VisibleTree;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * gNMI's Get. Configuration comes from one replicated state for all targets, and operational state
 * from the devices.
 */
final class GnmiGets {
  private static final String ALL_TARGETS = "*";

  private final Backend backend;
  private final GnmiExtensions extensions;
  private final boolean onosFormat;

  GnmiGets(Backend backend, GnmiExtensions extensions, boolean onosFormat) {
    this.onosFormat = onosFormat;
    this.backend = backend;
    this.extensions = extensions;
  }

  CompletableFuture<GetResponse> get(CallContext call, GetRequest request) throws BadInput {
    DefaultTarget fallback = new DefaultTarget(call.defaultTarget());
    return backend
        .view(call, access -> answer(access, fallback.addTo(request)))
        .thenCompose(Function.identity())
        .thenApply(answer -> fallback.removeFrom(request, answer));
  }

  private CompletableFuture<GetResponse> answer(AuthorizedState access, GetRequest given)
      throws BadInput, StatusException {
    GetRequest request = onosFormat ? OnosGetFormat.withTargetsInPaths(given) : given;
    extensions.check(access, request.getExtensionList());
    if (GetResponder.targets(request).equals(List.of(ALL_TARGETS))) {
      return CompletableFuture.completedFuture(targets(access.state(), request.getEncoding()));
    }
    TargetLookup<VisibleTree> trees = name -> access.snapshot(GnmiApi.target(access, name));
    if (onosFormat
        && request.getType() != GetRequest.DataType.STATE
        && request.getType() != GetRequest.DataType.OPERATIONAL) {
      return CompletableFuture.completedFuture(OnosGetFormat.answer(given, trees, Instant.now()));
    }
    if (!GetResponder.wantsState(
        request, name -> backend.schemas().of(access.state(), GnmiApi.target(access, name)))) {
      return CompletableFuture.completedFuture(GetResponder.answer(request, trees, Instant.now()));
    }
    List<CompletableFuture<GetResponse>> parts = new ArrayList<>();
    for (String name : GetResponder.targets(request)) {
      parts.add(relay(access, GnmiApi.target(access, name), request));
    }
    return CompletableFuture.allOf(parts.toArray(new CompletableFuture<?>[0]))
        .thenApply(
            done -> {
              GetResponse.Builder whole = GetResponse.newBuilder();
              parts.forEach(part -> whole.addAllNotification(part.join().getNotificationList()));
              return whole.build();
            });
  }

  private CompletableFuture<GetResponse> relay(
      AuthorizedState access, Target target, GetRequest request) throws BadInput {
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
    RelayFilter filter = new RelayFilter(access, target);
    for (Path path :
        share.getPathCount() == 0 ? List.of(Path.getDefaultInstance()) : share.getPathList()) {
      filter.requireReadable(share.getPrefix(), path);
    }
    return backend
        .devices()
        .get(target, share.build())
        .thenApplyAsync(filter::filter, backend.workers())
        .exceptionally(
            failure -> {
              Status status = Replies.status(failure);
              throw Replies.status(status.getCode(), target.name() + ": " + Replies.reason(failure))
                  .asRuntimeException();
            });
  }

  /** Lists the targets in the format that onos-config uses. */
  private static GetResponse targets(State state, Encoding encoding) {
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
                        .setVal(names(state.targets().keys(), encoding))))
        .build();
  }

  private static TypedValue.Builder names(List<String> names, Encoding encoding) {
    TypedValue.Builder value = TypedValue.newBuilder();
    if (encoding != Encoding.JSON && encoding != Encoding.JSON_IETF) {
      ScalarArray.Builder array = value.getLeaflistValBuilder();
      names.forEach(name -> array.addElementBuilder().setStringVal(name));
      return value;
    }
    ByteString json =
        ByteString.copyFromUtf8(
            names.stream()
                .map(name -> String.valueOf(JsonStringEncoder.getInstance().quoteAsString(name)))
                .map(name -> '"' + name + '"')
                .collect(Collectors.joining(",", "{\"targets\":[", "]}")));
    return encoding == Encoding.JSON ? value.setJsonVal(json) : value.setJsonIetfVal(json);
  }
}
