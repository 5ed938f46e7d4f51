package io.lockstep.controller.northbound.gnmi;

import io.lockstep.api.gnmi.Encoding;
import io.lockstep.api.gnmi.GetRequest;
import io.lockstep.api.gnmi.GetResponse;
import io.lockstep.api.gnmi.Notification;
import io.lockstep.api.gnmi.Update;
import io.lockstep.model.BadInput;
import io.lockstep.model.Limits;
import io.lockstep.model.gnmi.RequestRules;
import io.lockstep.model.gnmi.TargetLookup;
import io.lockstep.model.gnmi.WirePaths;
import io.lockstep.model.gnmi.WireValues;
import io.lockstep.model.gnmi.get.PathSelection;
import io.lockstep.model.gnmi.get.VisibleTree;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Answers a Get of configuration as onos-config does, for {@code serve --onos-get}. */
final class OnosGetFormat {
  private OnosGetFormat() {}

  /**
   * In onos-config's Get a path's target wins, so the prefix's goes into the paths that lack one.
   */
  static GetRequest withTargetsInPaths(GetRequest request) {
    if (request.getPathList().stream().allMatch(path -> path.getTarget().isEmpty())) {
      return request;
    }
    GetRequest.Builder get = request.toBuilder();
    DefaultTarget ofPrefix = new DefaultTarget(request.getPrefix().getTarget());
    get.getPathBuilderList().forEach(path -> path.setTarget(ofPrefix.orDefault(path.getTarget())));
    get.getPrefixBuilder().clearTarget();
    return get.build();
  }

  /**
   * One notification for each path, with the request's own prefix and a timestamp in seconds.
   *
   * @param request as the client sent it
   */
  static GetResponse answer(GetRequest request, TargetLookup<VisibleTree> trees, Instant now)
      throws BadInput {
    RequestRules.checkRead(request.getEncoding(), request.getPathCount());
    GetResponse.Builder answer = GetResponse.newBuilder();
    Map<String, VisibleTree> byTarget = new HashMap<>();
    long bytes = 0;
    var whole = io.lockstep.api.gnmi.Path.getDefaultInstance();
    for (var path : request.getPathCount() == 0 ? List.of(whole) : request.getPathList()) {
      String target =
          new DefaultTarget(request.getPrefix().getTarget()).orDefault(path.getTarget());
      VisibleTree tree = byTarget.get(target);
      if (tree == null) {
        tree = trees.of(target);
        byTarget.put(target, tree);
      }
      Notification.Builder notification =
          Notification.newBuilder().setTimestamp(now.getEpochSecond());
      if (request.hasPrefix()) {
        notification.setPrefix(request.getPrefix());
      }
      addUpdates(notification, path, matching(tree, request, path), request.getEncoding());
      Notification built = notification.build();
      bytes += built.getSerializedSize();
      if (bytes > Limits.SET_BYTES) {
        throw new BadInput("the answer is " + Limits.overBytes(Limits.SET_BYTES, "in a Get"));
      }
      answer.addNotification(built);
    }
    return answer.build();
  }

  /** What was set at the path, as a tree from the root. onos-config knows no defaults. */
  private static Branch matching(
      VisibleTree tree, GetRequest request, io.lockstep.api.gnmi.Path path) throws BadInput {
    Branch found = Branch.EMPTY;
    VisibleTree withoutDefaults = new VisibleTree(tree.schema(), tree.root(), leaf -> false);
    try {
      for (PathSelection.Match match :
          PathSelection.of(tree.schema(), request.getPrefix(), path).matches(withoutDefaults)) {
        found = Trees.put(found, match.path(), match.node(), 0);
      }
    } catch (BadInput bad) {
      // onos-config matches paths as text, so one that the model lacks is merely absent.
      if (bad.kind() == BadInput.Kind.INVALID) {
        throw bad;
      }
    }
    return found;
  }

  private static void addUpdates(
      Notification.Builder to, io.lockstep.api.gnmi.Path asked, Branch found, Encoding encoding) {
    if (found.children().isEmpty()) {
      to.addUpdate(Update.newBuilder().setPath(asked));
    } else if (encoding != Encoding.PROTO) {
      to.addUpdateBuilder().setPath(asked).setVal(WireValues.of(Path.ROOT, found, Encoding.JSON));
    } else {
      Trees.forEachTip(
          Path.ROOT,
          found,
          (path, node) ->
              to.addUpdateBuilder()
                  .setPath(
                      WirePaths.bare(path)
                          .setTarget(asked.getTarget())
                          .setOrigin(asked.getOrigin()))
                  .setVal(WireValues.of(path, node, Encoding.PROTO)));
    }
  }
}
