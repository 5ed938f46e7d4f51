package io.lockstep.controller.northbound.gnmi;

import io.lockstep.api.gnmi.GetRequest;
import io.lockstep.api.gnmi.GetResponse;
import io.lockstep.api.gnmi.Path;
import io.lockstep.api.gnmi.SetRequest;
import io.lockstep.api.gnmi.Update;
import io.lockstep.model.gnmi.get.GetResponder;
import java.util.List;
import java.util.stream.Stream;

/**
 * The target of the paths that name none, from the metadata {@code lockstep-target}. Some clients
 * have no way to put a target into a request.
 *
 * @param name empty if the call has no such metadata
 */
record DefaultTarget(String name) {
  String orDefault(String target) {
    return target.isEmpty() ? name : target;
  }

  SetRequest addTo(SetRequest request) {
    if (name.isEmpty() || !request.getPrefix().getTarget().isEmpty()) {
      return request;
    }
    SetRequest.Builder set = request.toBuilder();
    set.getDeleteBuilderList().forEach(this::fill);
    Stream.of(set.getReplaceBuilderList(), set.getUpdateBuilderList())
        .flatMap(List::stream)
        .map(Update.Builder::getPathBuilder)
        .forEach(this::fill);
    return set.build();
  }

  GetRequest addTo(GetRequest request) {
    if (name.isEmpty() || !request.getPrefix().getTarget().isEmpty()) {
      return request;
    }
    GetRequest.Builder get = request.toBuilder();
    if (namesNone(request)) {
      fill(get.getPrefixBuilder());
    } else {
      get.getPathBuilderList().forEach(this::fill);
    }
    return get.build();
  }

  /** gNMI lets an answer name a target only if its request did. */
  GetResponse removeFrom(GetRequest request, GetResponse answer) {
    if (name.isEmpty() || !namesNone(request)) {
      return answer;
    }
    GetResponse.Builder plain = answer.toBuilder();
    plain.getNotificationBuilderList().forEach(each -> each.getPrefixBuilder().clearTarget());
    return plain.build();
  }

  private static boolean namesNone(GetRequest request) {
    return GetResponder.targets(request).equals(List.of(""));
  }

  private void fill(Path.Builder path) {
    path.setTarget(orDefault(path.getTarget()));
  }
}
