package io.lockstep.controller.northbound.write;

import com.google.protobuf.ByteString;
import io.lockstep.api.log.Command;
import io.lockstep.api.log.Result;
import io.lockstep.api.v1.ChangeRequest;
import io.lockstep.api.v1.Edit;
import io.lockstep.api.v1.TargetEdits;
import io.lockstep.controller.cluster.Schemas;
import io.lockstep.controller.core.query.Glob;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.northbound.call.NameRules;
import io.lockstep.controller.security.authorization.AuthorizedState;
import io.lockstep.model.BadInput;
import io.lockstep.model.Limits;
import io.lockstep.model.change.OperationWriter;
import io.lockstep.model.gnmi.set.SetOrder;
import io.lockstep.model.input.PathResolver;
import io.lockstep.model.input.TextPaths;
import io.lockstep.model.input.ValueReader;
import io.lockstep.model.schema.Mode;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Turns the edits of a ChangeRequest into each target's operations. Not thread-safe. */
public final class EditResolver {
  /** A cache key: targets with the same model and groups of edits share one parsed result. */
  private record CacheKey(String model, List<Integer> groups) {}

  private record Parsed(ByteString operations, long nodes) {}

  private final Schemas schemas;
  private final ChangeRequest request;

  public EditResolver(Schemas schemas, ChangeRequest request) {
    this.schemas = schemas;
    this.request = request;
  }

  /**
   * Whether the request selects targets by glob or label, and so needs the latest list of targets.
   */
  public boolean usesSelectors() {
    return request.getChangesList().stream()
        .anyMatch(
            group ->
                group.getLabelsCount() > 0
                    || group.getTargetsList().stream().anyMatch(Glob::isGlob));
  }

  public List<Command.Share> shares(AuthorizedState access) throws BadInput, Refused {
    State state = access.state();
    request.getChangesList().forEach(group -> access.requireNamed(group.getTargetsList()));
    if (request.getChangesList().stream().allMatch(group -> group.getEditsCount() == 0)) {
      throw new BadInput("the change has nothing to update, replace or delete");
    }
    SortedMap<String, List<Integer>> groupsByTarget = new TreeMap<>();
    for (int place = 0; place < request.getChangesCount(); place++) {
      TargetEdits group = request.getChanges(place);
      for (String name : group.getEditsCount() == 0 ? Set.<String>of() : selected(state, group)) {
        groupsByTarget.computeIfAbsent(name, unused -> new ArrayList<>(1)).add(place);
      }
    }
    Map<CacheKey, Parsed> parsed = new HashMap<>();
    List<String> errors = new ArrayList<>();
    List<Command.Share> shares = new ArrayList<>();
    long nodes = 0;
    for (Map.Entry<String, List<Integer>> entry : groupsByTarget.entrySet()) {
      Target target = state.targets().require(entry.getKey());
      Parsed edits =
          parsed.computeIfAbsent(
              new CacheKey(target.spec().getModel(), entry.getValue()),
              key -> parse(schemas.of(state, target), target.name(), key.groups, errors));
      nodes += edits.nodes;
      requireRoom(nodes);
      shares.add(SubmitCommands.share(target, edits.operations).build());
    }
    if (!errors.isEmpty()) {
      throw new BadInput(BadInput.Kind.INVALID, errors);
    }
    return shares;
  }

  private static Set<String> selected(State state, TargetEdits group) throws BadInput, Refused {
    if (group.getTargetsCount() == 0 && group.getLabelsCount() == 0) {
      throw new BadInput(at(group.getSource()) + "the change names no target; '*' is all of them");
    }
    Set<String> names;
    try {
      names =
          NameRules.select(
              state,
              group.getTargetsCount() == 0 ? state.targets().keys() : group.getTargetsList());
    } catch (Refused missing) {
      throw notFound(group, missing.result().getReason());
    }
    names.removeIf(
        name ->
            !state
                .targets()
                .require(name)
                .spec()
                .getLabelsMap()
                .entrySet()
                .containsAll(group.getLabelsMap().entrySet()));
    if (names.isEmpty()) {
      throw notFound(group, "no target has the labels " + new TreeMap<>(group.getLabelsMap()));
    }
    return names;
  }

  private static Refused notFound(TargetEdits group, String reason) {
    return new Refused(Result.Refusal.NOT_FOUND, at(group.getSource()) + reason);
  }

  private Parsed parse(Schema schema, String target, List<Integer> groups, List<String> errors) {
    ValueReader typed = new ValueReader(schema, Mode.LENIENT);
    ValueReader untyped = new ValueReader(schema, Mode.UNTYPED);
    SetOrder order = new SetOrder();
    for (int group : groups) {
      for (Edit edit : request.getChanges(group).getEditsList()) {
        try {
          add(order, edit, edit.hasJson() ? typed : untyped);
        } catch (BadInput bad) {
          errors.addAll(bad.in(at(edit.getSource()) + target).reasons());
        }
        if (errors.size() >= Limits.ERRORS) {
          return new Parsed(ByteString.EMPTY, 0);
        }
      }
    }
    return new Parsed(OperationWriter.write(order.operations()), typed.nodes() + untyped.nodes());
  }

  private static void add(SetOrder order, Edit edit, ValueReader reader) throws BadInput {
    var written = TextPaths.parse(edit.getPath());
    if (edit.getVerb() == Edit.Verb.DELETE) {
      reader.pathsToDelete(PathResolver.NO_PREFIX, written).forEach(order::delete);
      return;
    }
    Path path = reader.pathToWrite(PathResolver.NO_PREFIX, written);
    Node node = value(path, edit, reader);
    switch (edit.getVerb()) {
      case UPDATE -> order.update(path, node, reader.emptied());
      case REPLACE -> order.replace(path, node);
      case DELETE, UNRECOGNIZED ->
          throw new BadInput(path + ": this release does not know the edit's verb");
    }
  }

  /** Parses an edit's value. Null stands for an empty leaf-list. */
  public static @Nullable Node value(Path path, Edit edit, ValueReader reader) throws BadInput {
    return switch (edit.getValueCase()) {
      case TEXT -> reader.text(path, edit.getText());
      case JSON -> reader.json(path, edit.getJson());
      case UNTYPED_JSON -> reader.json(path, edit.getUntypedJson());
      case VALUE_NOT_SET -> throw new BadInput(path + ": it has no value");
    };
  }

  /** Throws if a change writes more nodes, on all its targets together, than the heap can take. */
  public static void requireRoom(long nodes) throws BadInput {
    if (nodes > Limits.CHANGE_NODES) {
      throw new BadInput(
          "the change is "
              + Limits.over(
                  Limits.CHANGE_NODES, "nodes on all its targets, on a heap of this size"));
    }
  }

  /** The start of an error message about what was written at this source. */
  public static String at(String source) {
    return source.isEmpty() ? "" : source + ": ";
  }
}
