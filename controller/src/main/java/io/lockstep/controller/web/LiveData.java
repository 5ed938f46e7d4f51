package io.lockstep.controller.web;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import io.lockstep.api.v1.ClusterStatus;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.security.authorization.AuthorizedState;
import io.lockstep.model.tree.SortedTree;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.function.Supplier;

/**
 * The dashboard's live update: the nodes, and the targets that changed since a page's last poll.
 * The page identifies that poll by a token. With an unknown token it gets all targets. Thread-safe.
 */
final class LiveData {
  /** Remembered polls are cheap: they share unchanged targets, and are held by soft references. */
  private static final int MAX_REMEMBERED = 64;

  /**
   * A token is valid only for the user who received it, so it cannot reveal another user's targets.
   */
  private record Key(String user, String token) {}

  private record Sent(long version, boolean paused, SortedTree<String, Target> targets) {}

  private static final Sent NOTHING = new Sent(-1, false, SortedTree.empty());

  private final Cache<Key, Sent> remembered =
      CacheBuilder.newBuilder()
          .concurrencyLevel(1)
          .maximumSize(MAX_REMEMBERED)
          .softValues()
          .build();
  private final Supplier<ClusterStatus> cluster;

  LiveData(Supplier<ClusterStatus> cluster) {
    this.cluster = cluster;
  }

  WebResponse since(AuthorizedState access, WebRequest request) {
    State state = access.state();
    Sent now = new Sent(state.version(), state.cluster().getPaused(), state.targets());
    Key given = new Key(access.caller().name(), request.parameter("since"));
    Sent known = remembered.getIfPresent(given);
    boolean whole = known == null || known.paused != now.paused;
    Sent before = known == null || whole ? NOTHING : known;

    List<TargetTile> changed = new ArrayList<>();
    List<String> removed = new ArrayList<>();
    before.targets.changesTo(
        now.targets,
        (name, was, is) -> {
          if (is == null) {
            removed.add(name);
          } else if (was == null
              || !TargetTile.of(was, now.paused).equals(TargetTile.of(is, now.paused))) {
            changed.add(TargetTile.of(is, now.paused));
          }
        });
    boolean same = before.version == now.version && changed.isEmpty() && removed.isEmpty();
    String token = same ? given.token : UUID.randomUUID().toString();
    if (!same) {
      remembered.invalidate(given);
      remembered.put(new Key(given.user, token), now);
    }
    return DashboardJson.object(
        json -> {
          json.writeStringField("token", token);
          DashboardJson.message(json, "cluster", cluster.get());
          json.writeBooleanField("whole", whole);
          DashboardJson.strings(json, "removed", removed);
          json.writeArrayFieldStart("targets");
          for (TargetTile tile : changed) {
            tile.writeTo(json);
          }
          json.writeEndArray();
        });
  }
}
