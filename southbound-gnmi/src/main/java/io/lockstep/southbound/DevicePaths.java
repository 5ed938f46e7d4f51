package io.lockstep.southbound;

import io.lockstep.api.gnmi.GetRequest;
import io.lockstep.api.gnmi.GetResponse;
import io.lockstep.api.gnmi.Notification;
import io.lockstep.api.gnmi.Path;
import io.lockstep.api.gnmi.PathElem;
import io.lockstep.api.gnmi.SubscriptionList;
import io.lockstep.model.gnmi.WirePaths;
import io.lockstep.model.gnmi.get.GetResponder;
import java.util.List;
import java.util.Optional;

/**
 * Converts paths to the form that a dialect requires. A prefix is sent only to carry a target, and
 * then carries the origin too. It never has elements, since some devices ignore those.
 */
final class DevicePaths {
  private DevicePaths() {}

  static Optional<Path> prefix(Dialect dialect) {
    return dialect.prefixTarget().isEmpty()
        ? Optional.empty()
        : Optional.of(
            Path.newBuilder()
                .setTarget(dialect.prefixTarget())
                .setOrigin(namesModule(dialect) ? "" : dialect.origin())
                .build());
  }

  static Path of(Dialect dialect, io.lockstep.model.tree.Path path) {
    Path.Builder wire = dialect.modulePrefixes() ? WirePaths.qualified(path) : WirePaths.bare(path);
    if (namesModule(dialect) && !path.isRoot()) {
      wire.getElemBuilder(0).setName(path.steps().get(0).name().toString());
    }
    return withOrigin(dialect, wire);
  }

  /** Rewrites a client's request for the device. */
  static GetRequest translate(Dialect dialect, GetRequest request) {
    GetRequest.Builder get = request.toBuilder().clearPrefix().clearPath();
    prefix(dialect).ifPresent(get::setPrefix);
    List<Path> paths =
        request.getPathCount() == 0 ? List.of(Path.getDefaultInstance()) : request.getPathList();
    paths.forEach(path -> get.addPath(translate(dialect, request.getPrefix(), path)));
    return get.build();
  }

  static SubscriptionList translate(Dialect dialect, SubscriptionList request) {
    SubscriptionList.Builder list = request.toBuilder().clearPrefix();
    prefix(dialect).ifPresent(list::setPrefix);
    list.getSubscriptionBuilderList()
        .forEach(each -> each.setPath(translate(dialect, request.getPrefix(), each.getPath())));
    return list.build();
  }

  static GetResponse forClient(GetRequest request, GetResponse answer) {
    String target = GetResponder.targets(request).get(0);
    GetResponse.Builder renamed = answer.toBuilder().clearNotification();
    answer.getNotificationList().forEach(each -> renamed.addNotification(forTarget(target, each)));
    return renamed.build();
  }

  /** Rewrites a device's notification to carry the target name that the client used. */
  static Notification forTarget(String target, Notification notification) {
    return notification.getPrefix().getTarget().equals(target)
        ? notification
        : notification.toBuilder()
            .setPrefix(notification.getPrefix().toBuilder().setTarget(target))
            .build();
  }

  private static Path translate(Dialect dialect, Path prefix, Path path) {
    Path.Builder whole =
        Path.newBuilder().addAllElem(prefix.getElemList()).addAllElem(path.getElemList());
    if (!dialect.modulePrefixes()) {
      for (PathElem.Builder element : whole.getElemBuilderList()) {
        element.setName(element.getName().substring(element.getName().indexOf(':') + 1));
      }
    }
    return withOrigin(dialect, whole);
  }

  static Path withOrigin(Dialect dialect, Path.Builder path) {
    if (!namesModule(dialect)) {
      return path.setOrigin(dialect.prefixTarget().isEmpty() ? dialect.origin() : "").build();
    }
    String first = path.getElemCount() == 0 ? "" : path.getElem(0).getName();
    int colon = first.indexOf(':');
    if (colon > 0) {
      path.setOrigin(first.substring(0, colon))
          .getElemBuilder(0)
          .setName(first.substring(colon + 1));
    }
    return path.build();
  }

  private static boolean namesModule(Dialect dialect) {
    return dialect.origin().equals(Dialect.MODULE_ORIGIN);
  }
}
