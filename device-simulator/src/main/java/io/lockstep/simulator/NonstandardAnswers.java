package io.lockstep.simulator;

import com.google.protobuf.ByteString;
import io.lockstep.api.gnmi.GetRequest;
import io.lockstep.api.gnmi.GetResponse;
import io.lockstep.api.gnmi.Update;
import io.lockstep.model.BadInput;
import io.lockstep.model.gnmi.get.PathSelection;
import io.lockstep.model.gnmi.get.VisibleTree;
import io.lockstep.model.json.JsonWriter;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;

/** Builds Get responses that do not follow gNMI. They are JSON_IETF, whatever was requested. */
final class NonstandardAnswers {
  private NonstandardAnswers() {}

  /**
   * Both forms return a tree from the root, and no error if nothing matches. A wrapped answer
   * carries the requested path, as Clixon's does.
   */
  static GetResponse of(ReadFaults.AnswerForm form, GetRequest request, VisibleTree snapshot)
      throws BadInput {
    VisibleTree withoutDefaults =
        new VisibleTree(snapshot.schema(), snapshot.root(), path -> false);
    GetResponse.Builder answer = GetResponse.newBuilder();
    for (var path : request.getPathList()) {
      Branch tree = Branch.EMPTY;
      for (PathSelection.Match match :
          PathSelection.of(snapshot.schema(), request.getPrefix(), path).matches(withoutDefaults)) {
        tree = Trees.put(tree, match.path(), match.node(), 0);
      }
      Update.Builder update = answer.addNotificationBuilder().addUpdateBuilder();
      String json;
      if (form == ReadFaults.AnswerForm.WRAPPED) {
        update.setPath(request.getPrefix().toBuilder().mergeFrom(path));
        json = "{\"ietf-restconf:data\":" + JsonWriter.ietf(Path.ROOT, tree) + "}";
      } else {
        json = "{\"simulator-native:configuration\":" + JsonWriter.plain(Path.ROOT, tree) + "}";
      }
      update.getValBuilder().setJsonIetfVal(ByteString.copyFromUtf8(json));
    }
    return answer.build();
  }

  /** As Stratum answers for its whole configuration: with a protobuf message of its own. */
  static GetResponse opaqueRoot() {
    GetResponse.Builder answer = GetResponse.newBuilder();
    answer
        .addNotificationBuilder()
        .addUpdateBuilder()
        .getValBuilder()
        .getAnyValBuilder()
        .setTypeUrl("type.googleapis.com/openconfig.Device");
    return answer.build();
  }
}
