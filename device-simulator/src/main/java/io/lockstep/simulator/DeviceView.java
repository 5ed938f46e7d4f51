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
import io.lockstep.model.gnmi.Gets;
import io.lockstep.model.gnmi.Snapshot;
import io.lockstep.model.gnmi.Subscriptions;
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

/** What a device shows to a Get or a Subscribe. */
final class DeviceView implements Subscriptions.Source {
  private final Site site;
  private final Datastore store;

  DeviceView(Site site, Datastore store) {
    this.site = site;
    this.store = store;
  }

  GetResponse get(GetRequest request) throws BadInput, StatusException {
    Personality personality = site.traits().personality();
    Snapshot snapshot = snapshot(request.getType());
    GetResponse answer =
        Gets.answer(
            Strictness.checked(personality, site.schema(), request),
            target -> snapshot,
            Instant.now());
    return personality == Personality.SONIC ? wrapped(answer) : answer;
  }

  @Override
  public Snapshot snapshot(String target) {
    return snapshot(DataType.ALL);
  }

  @Override
  public Runnable watch(String target, Runnable changed) {
    return store.watch(changed);
  }

  private Snapshot snapshot(DataType type) {
    Schema schema = site.schema();
    Branch set = store.root();
    Branch config =
        switch (site.traits().defaults()) {
          case EXPLICIT -> set;
          case TRIM -> trimmed(set);
          case REPORT_ALL -> (Branch) requireNonNull(Defaults.of(schema).fill(set, Path.ROOT));
        };
    if (type == DataType.CONFIG) {
      return new Snapshot(schema, config, path -> schema.require(path).isConfig());
    }
    Branch state = MadeUpState.of(schema, set, Duration.between(store.booted(), Instant.now()));
    return type == DataType.ALL
        ? new Snapshot(schema, (Branch) Trees.merge(config, state))
        : new Snapshot(schema, state, path -> !schema.require(path).isConfig());
  }

  private Branch trimmed(Branch set) {
    List<Path> defaults = new ArrayList<>();
    Trees.forEachTip(
        Path.ROOT,
        set,
        (path, node) -> {
          if (node instanceof Node.Leaf leaf
              && !path.isKeyLeaf()
              && leaf.value().equals(site.schema().require(path).defaultValue())) {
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
        Path path = PathResolver.exact(site.schema(), notification.getPrefix(), update.getPath());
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
