package io.lockstep.simulator;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import io.grpc.StatusException;
import io.lockstep.api.gnmi.GetRequest;
import io.lockstep.api.gnmi.GetRequest.DataType;
import io.lockstep.api.gnmi.GetResponse;
import io.lockstep.api.gnmi.Notification;
import io.lockstep.api.gnmi.Update;
import io.lockstep.model.BadInput;
import io.lockstep.model.gnmi.get.GetResponder;
import io.lockstep.model.gnmi.get.PathSelection;
import io.lockstep.model.gnmi.get.VisibleTree;
import io.lockstep.model.gnmi.subscribe.SubscriptionServer;
import io.lockstep.model.input.PathResolver;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import io.lockstep.model.validate.Defaults;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** What a device shows to a Get or a Subscribe. */
final class DeviceView implements SubscriptionServer.Source {
  private final FleetResources resources;
  private final Datastore store;

  DeviceView(FleetResources resources, Datastore store) {
    this.resources = resources;
    this.store = store;
  }

  GetResponse get(GetRequest asked) throws BadInput, StatusException {
    Personality personality = resources.traits().personality();
    VisibleTree snapshot = snapshot(asked.getType());
    GetRequest request = PersonalityRules.checked(personality, snapshot.schema(), asked);
    ReadFaults faults = store.readFaults();
    for (var path : request.getPathList()) {
      for (Path place : PathSelection.of(snapshot.schema(), request.getPrefix(), path).patterns()) {
        faults.checkReadable(place);
      }
    }
    if (faults.form() != ReadFaults.AnswerForm.PLAIN) {
      return NonstandardAnswers.of(faults.form(), request, snapshot);
    }
    if (personality == Personality.SCALAR
        && request.getType() == DataType.CONFIG
        && request.getPathList().stream().allMatch(path -> path.getElemCount() == 0)) {
      return NonstandardAnswers.opaqueRoot();
    }
    GetResponse answer = GetResponder.answer(request, target -> snapshot, Instant.now());
    return personality == Personality.SONIC ? wrapped(answer) : answer;
  }

  @Override
  public VisibleTree snapshot(String target) {
    try {
      store.readFaults().checkReadable(Path.ROOT);
    } catch (StatusException e) {
      throw e.getStatus().asRuntimeException();
    }
    return snapshot(DataType.ALL);
  }

  @Override
  public Runnable watch(String target, Runnable changed) {
    return store.watch(changed);
  }

  private VisibleTree snapshot(DataType type) {
    // Read the tree first: the model only grows, so a model read later has all of the tree's nodes.
    Branch set = store.root();
    Schema schema = store.schema();
    ReadFaults faults = store.readFaults();
    Branch config =
        faults.shown(
            schema,
            switch (resources.traits().defaults()) {
              case EXPLICIT -> set;
              case TRIM -> trimmed(set);
              case REPORT_ALL -> (Branch) requireNonNull(Defaults.of(schema).fill(set, Path.ROOT));
            });
    Predicate<Path> visible = path -> !faults.conceals(path);
    if (type == DataType.CONFIG) {
      return new VisibleTree(schema, config, visible.and(path -> schema.require(path).isConfig()));
    }
    Duration uptime = Duration.between(store.booted(), Instant.now());
    Branch shown = faults.shown(schema, set);
    Branch state = store.forcedState().over(SyntheticState.of(schema, shown, uptime), shown);
    return type == DataType.ALL
        ? new VisibleTree(schema, (Branch) Trees.merge(config, state), visible)
        : new VisibleTree(schema, state, path -> !schema.require(path).isConfig());
  }

  private Branch trimmed(Branch set) {
    List<Path> defaults = new ArrayList<>();
    Trees.forEachTip(
        Path.ROOT,
        set,
        (path, node) -> {
          if (node instanceof Node.Leaf leaf
              && !path.isKeyLeaf()
              && leaf.value().equals(store.schema().require(path).defaultValue())) {
            defaults.add(path);
          }
        });
    Branch trimmed = set;
    for (Path path : defaults) {
      trimmed = Trees.put(trimmed, path, null, 0);
    }
    return trimmed;
  }

  private GetResponse wrapped(GetResponse answer) throws BadInput {
    GetResponse.Builder wrapped = answer.toBuilder();
    for (Notification.Builder notification : wrapped.getNotificationBuilderList()) {
      for (Update.Builder update : notification.getUpdateBuilderList()) {
        Path path = PathResolver.exact(store.schema(), notification.getPrefix(), update.getPath());
        if (!path.isRoot()) {
          String form = path.last().isEntry() ? "{\"%s\":[%s]}" : "{\"%s\":%s}";
          String json =
              form.formatted(path.last().name(), update.getVal().getJsonIetfVal().toStringUtf8());
          update.getValBuilder().setJsonIetfVal(ByteString.copyFromUtf8(json));
        }
      }
    }
    return wrapped.build();
  }
}
