package io.lockstep.controller.security.authorization;

import static java.util.Objects.requireNonNull;

import io.lockstep.controller.core.state.Target;
import io.lockstep.model.BadInput;
import io.lockstep.model.input.PathResolver;
import io.lockstep.model.input.TextPaths;
import io.lockstep.model.schema.Schema;
import io.lockstep.model.tree.Key;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.SortedTree;
import io.lockstep.model.tree.Value;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The union of a caller's grants, with caches of what they allow. Thread-safe. */
public final class GrantSet {
  static final GrantSet ALL = new GrantSet(List.of(Grant.everywhere(Role.ADMIN)));
  static final GrantSet NONE = new GrantSet(List.of());

  private record Narrowed(SortedTree<String, Target> all, SortedTree<String, Target> visible) {}

  private record Prefix(Schema schema, String text) {}

  private final List<Grant> grants;
  private final Set<AccessRule> rules = EnumSet.of(AccessRule.OPEN);
  private final boolean unrestricted;
  private final Map<Prefix, List<Path>> resolved = new ConcurrentHashMap<>();
  private volatile Narrowed latest = new Narrowed(SortedTree.empty(), SortedTree.empty());

  public GrantSet(List<Grant> grants) {
    this.grants = List.copyOf(grants);
    for (Grant grant : grants) {
      rules.add(AccessRule.READER);
      if (grant.isForEveryTarget()) {
        rules.add(AccessRule.FLEET_READER);
      }
      if (grant.role().includes(Role.WRITER)) {
        rules.add(AccessRule.WRITER);
      }
      if (grant.role() == Role.ADMIN) {
        rules.add(AccessRule.ADMIN);
      }
      if (grant.role() == Role.ADMIN && grant.isUnlimited()) {
        rules.add(AccessRule.CLUSTER_ADMIN);
      }
    }
    unrestricted =
        grants.stream().anyMatch(grant -> grant.isUnlimited() && grant.role() != Role.READER);
  }

  boolean meet(AccessRule rule) {
    return rules.contains(rule);
  }

  boolean areUnrestricted() {
    return unrestricted;
  }

  boolean hold(Role role, String target, Map<String, String> labels) {
    return grants.stream()
        .anyMatch(grant -> grant.role().includes(role) && grant.isFor(target, labels));
  }

  /**
   * The targets that the grants show. Only targets that changed since the last call are checked.
   */
  SortedTree<String, Target> visible(SortedTree<String, Target> all) {
    Narrowed before = latest;
    List<String> changed = new ArrayList<>();
    before.all.changesTo(all, (name, was, is) -> changed.add(name));
    SortedTree<String, Target> visible = before.visible;
    for (String name : changed) {
      Target target = all.get(name);
      visible =
          target != null && hold(Role.READER, name, target.spec().getLabelsMap())
              ? visible.put(name, target)
              : visible.remove(name);
    }
    latest = new Narrowed(all, visible);
    return visible;
  }

  /**
   * The paths of a target at and below which a role applies.
   *
   * @param schema null if the target's model is no longer known; then only grants on whole targets
   *     count
   */
  List<Path> paths(Role role, String target, Map<String, String> labels, @Nullable Schema schema) {
    List<Path> paths = new ArrayList<>();
    for (Grant grant : grants) {
      if (grant.role().includes(role) && grant.isFor(target, labels)) {
        if (grant.paths().isEmpty()) {
          return List.of(Path.ROOT);
        }
        for (String text : schema == null ? List.<String>of() : grant.paths()) {
          paths.addAll(
              resolved.computeIfAbsent(
                  new Prefix(requireNonNull(schema), text), GrantSet::resolve));
        }
      }
    }
    return paths;
  }

  /** One grant serves targets of many models. A path that a model lacks grants nothing there. */
  private static List<Path> resolve(Prefix prefix) {
    try {
      return PathResolver.read(prefix.schema, PathResolver.NO_PREFIX, TextPaths.parse(prefix.text))
          .stream()
          .map(path -> isEveryEntry(path) ? path.entry(Key.NONE) : path)
          .toList();
    } catch (BadInput notInThisModel) {
      return List.of();
    }
  }

  private static boolean isEveryEntry(Path path) {
    return !path.isRoot()
        && path.last().key().values().stream().allMatch(Value.Wildcard.class::isInstance);
  }
}
