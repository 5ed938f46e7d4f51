package io.lockstep.model.gnmi.get;

import io.grpc.Status;
import io.grpc.StatusException;
import io.lockstep.api.gnmi.Encoding;
import io.lockstep.api.gnmi.GetRequest;
import io.lockstep.api.gnmi.GetResponse;
import io.lockstep.api.gnmi.Notification;
import io.lockstep.api.gnmi.Path;
import io.lockstep.api.gnmi.Update;
import io.lockstep.model.BadInput;
import io.lockstep.model.Limits;
import io.lockstep.model.gnmi.GnmiStatuses;
import io.lockstep.model.gnmi.RequestRules;
import io.lockstep.model.gnmi.TargetLookup;
import io.lockstep.model.gnmi.Timestamps;
import io.lockstep.model.gnmi.get.PathSelection.Match;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Trees;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;

/**
 * Answers a Get from trees. A subtree holds only what was set, but a path that names a leaf also
 * returns the leaf's default, if that is in use. The caller applies the request's data type, by
 * choosing the tree that it passes in.
 */
public final class GetResponder {
  private static final int MAX_ANSWER_BYTES = Limits.SET_BYTES;

  private final GetRequest request;
  private final ReadScope scope;
  private long bytes;

  private GetResponder(GetRequest request) throws BadInput {
    RequestRules.checkRead(request.getEncoding(), request.getPathCount());
    if (request.getType() == GetRequest.DataType.UNRECOGNIZED) {
      throw new BadInput("gNMI has no data type " + request.getTypeValue());
    }
    this.request = request;
    scope = ReadScope.of(request.getExtensionList(), request.getUseModelsList());
  }

  /** The targets that a Get names, each once, in order; the empty name where a path has none. */
  public static List<String> targets(GetRequest request) {
    return paths(request).stream()
        .map(path -> RequestRules.target(request.getPrefix(), path))
        .distinct()
        .toList();
  }

  /** Whether only a device can answer: the type is state, or a path names nothing but state. */
  public static boolean wantsState(GetRequest request, TargetLookup<Schema> schemas)
      throws BadInput {
    if (request.getType() != GetRequest.DataType.ALL) {
      return request.getType() == GetRequest.DataType.STATE
          || request.getType() == GetRequest.DataType.OPERATIONAL;
    }
    RequestRules.checkRead(Encoding.JSON, request.getPathCount());
    for (Path path : paths(request)) {
      Schema schema = schemas.of(RequestRules.target(request.getPrefix(), path));
      if (PathSelection.of(schema, request.getPrefix(), path).isState()) {
        return true;
      }
    }
    return false;
  }

  /**
   * Returns one notification for each path.
   *
   * @param trees called once for each target
   * @throws StatusException NOT_FOUND if a path matches nothing, or the status for the bad input
   */
  public static GetResponse answer(GetRequest request, TargetLookup<VisibleTree> trees, Instant now)
      throws StatusException {
    try {
      GetResponder responder = new GetResponder(request);
      Map<String, VisibleTree> treesByTarget = new HashMap<>();
      GetResponse.Builder response = GetResponse.newBuilder();
      for (Path path : paths(request)) {
        String target = RequestRules.target(request.getPrefix(), path);
        VisibleTree tree = treesByTarget.get(target);
        if (tree == null) {
          tree = trees.of(target);
          treesByTarget.put(target, tree);
        }
        response.addNotification(responder.answer(path, tree).setTimestamp(Timestamps.nanos(now)));
      }
      return response.build();
    } catch (BadInput e) {
      throw GnmiStatuses.of(e).asException();
    }
  }

  private Notification.Builder answer(Path path, VisibleTree tree)
      throws BadInput, StatusException {
    PathSelection selection = PathSelection.of(tree.schema(), request.getPrefix(), path);
    List<Match> matches = selection.matches(tree);
    if (matches.isEmpty()) {
      throw Status.NOT_FOUND
          .withDescription(GnmiStatuses.bounded(selection + ": nothing is there"))
          .asException();
    }
    Notification.Builder notification = selection.notification();
    for (Match match : matches) {
      Node wanted = scope.cut(match.path(), match.node());
      if (wanted != null) {
        add(notification, selection, match.path(), wanted);
      }
      if (bytes > MAX_ANSWER_BYTES) {
        throw Status.RESOURCE_EXHAUSTED
            .withDescription(
                "the answer passes the limit of %d MiB; ask for less, or subscribe in ONCE mode"
                    .formatted(MAX_ANSWER_BYTES >> 20))
            .asException();
      }
    }
    return notification;
  }

  /**
   * PROTO is sent leaf by leaf. In JSON a list is sent entry by entry, as if its keys were
   * wildcards.
   */
  private void add(
      Notification.Builder to, PathSelection selection, io.lockstep.model.tree.Path at, Node node) {
    BiConsumer<io.lockstep.model.tree.Path, Node> one =
        (path, value) -> {
          if (bytes <= MAX_ANSWER_BYTES) {
            Update update = selection.update(path, value, request.getEncoding());
            bytes += update.getSerializedSize();
            to.addUpdate(update);
          }
        };
    if (request.getEncoding() == Encoding.PROTO) {
      Trees.forEachTip(at, node, one);
    } else if (node instanceof Node.Entries) {
      Trees.forEachChild(at, node, one);
    } else {
      one.accept(at, node);
    }
  }

  private static List<Path> paths(GetRequest request) {
    return request.getPathCount() == 0 ? List.of(Path.getDefaultInstance()) : request.getPathList();
  }
}
