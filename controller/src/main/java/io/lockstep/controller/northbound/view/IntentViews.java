package io.lockstep.controller.northbound.view;

import io.lockstep.api.log.Result;
import io.lockstep.api.v1.GetIntentRequest;
import io.lockstep.api.v1.Intent;
import io.lockstep.controller.cluster.Schemas;
import io.lockstep.controller.core.intent.Priors;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.controller.northbound.call.NameRules;
import io.lockstep.controller.security.authorization.AuthorizedState;
import io.lockstep.controller.security.authorization.TargetPermissions;
import io.lockstep.model.Limits;
import io.lockstep.model.change.Claims;
import io.lockstep.model.change.Config;
import io.lockstep.model.change.Ownership;
import io.lockstep.model.change.Subtrees;
import io.lockstep.model.input.TextPaths;
import io.lockstep.model.json.JsonWriter;
import io.lockstep.model.schema.ErrorText;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Entries;
import io.lockstep.model.tree.Node.Leaf;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Intents as one caller may see them: only those of their leaves that the caller may read. */
public final class IntentViews {
  /** Which leaves an answer lists. */
  private enum Listed {
    NONE,
    OVERRIDDEN,
    ALL
  }

  private final Schemas schemas;
  private final AuthorizedState access;
  private final Listed listed;
  private final Intent.Builder intent;
  private int lines;

  private IntentViews(Schemas schemas, AuthorizedState access, String name, Listed listed) {
    this.schemas = schemas;
    this.access = access;
    this.listed = listed;
    this.intent = Intent.newBuilder().setName(name);
  }

  public static List<Intent> list(Schemas schemas, AuthorizedState access) {
    SortedMap<String, IntentViews> byName = new TreeMap<>();
    for (Target target : access.state().targets().values()) {
      for (String name : target.committed().ownership().intents()) {
        byName
            .computeIfAbsent(name, unused -> new IntentViews(schemas, access, name, Listed.NONE))
            .add(target);
      }
    }
    return byName.values().stream()
        .map(IntentViews::build)
        .filter(intent -> intent.getTargetCount() > 0)
        .toList();
  }

  public static Intent of(Schemas schemas, AuthorizedState access, GetIntentRequest request)
      throws Refused {
    State state = access.state();
    access.requireNamed(request.getTargetsList());
    IntentViews view =
        new IntentViews(
            schemas,
            access,
            request.getName(),
            request.getValues() ? Listed.ALL : Listed.OVERRIDDEN);
    for (String name :
        request.getTargetsCount() == 0
            ? state.targets().keys()
            : NameRules.select(state, request.getTargetsList())) {
      view.add(state.targets().require(name));
      if (view.lines > TransactionDiffs.MAX_LINES) {
        throw Refused.limit(
            "the answer is %s; name fewer targets"
                .formatted(Limits.over(TransactionDiffs.MAX_LINES, "leaves")));
      }
    }
    if (view.intent.getTargetCount() == 0) {
      throw request.getTargetsCount() == 0
          ? notFound(access, request.getName())
          : new Refused(
              Result.Refusal.NOT_FOUND,
              "no intent "
                  + ErrorText.quote(request.getName())
                  + " owns anything on those targets");
    }
    return view.build();
  }

  public static Refused notFound(AuthorizedState access, String name) {
    return new Refused(
        Result.Refusal.NOT_FOUND,
        "there is no intent "
            + ErrorText.quote(name)
            + (access.caller().isUnrestricted() ? "" : " on what you may read"));
  }

  private Intent build() {
    Transaction latest = access.state().transaction(intent.getTransaction());
    return intent.setUser(latest == null ? "" : latest.stored().getUser()).build();
  }

  private void add(Target target) {
    Config config = target.committed();
    if (!config.ownership().has(intent.getName())) {
      return;
    }
    TargetPermissions permissions = access.permissions(target);
    IntentTotals totals = IntentTotals.of(config, intent.getName(), permissions);
    if (totals.leaves() == 0) {
      return;
    }
    intent
        .setTargetCount(intent.getTargetCount() + 1)
        .setLeafCount(intent.getLeafCount() + totals.leaves())
        .setOverriddenCount(intent.getOverriddenCount() + totals.overridden().size())
        .setTransaction(Math.max(intent.getTransaction(), totals.transaction()));
    if (listed == Listed.NONE) {
      return;
    }
    Set<Path> overridden = Set.copyOf(totals.overridden());
    Set<Path> shown = new TreeSet<>(overridden);
    if (listed == Listed.ALL) {
      Claims.forEach(
          Path.ROOT, config.ownership().claims(intent.getName()), (path, claim) -> shown.add(path));
      shown.removeIf(path -> !permissions.canRead(path));
    }
    lines += shown.size();
    Intent.OnTarget.Builder view =
        intent
            .addTargetsBuilder()
            .setTarget(target.name())
            .setLeafCount(totals.leaves())
            .setOverriddenCount(overridden.size());
    for (Path path : shown) {
      view.addLeaves(leaf(target, permissions, path).setOverridden(overridden.contains(path)));
    }
  }

  private Intent.Leaf.Builder leaf(Target target, TargetPermissions permissions, Path path) {
    Config config = target.committed();
    Ownership ownership = config.ownership();
    return Intent.Leaf.newBuilder()
        .setPath(TextPaths.format(schemas.of(access.state(), target), path))
        .setValue(json(permissions, path, Trees.find(ownership.claims(intent.getName()), path)))
        .setCurrent(json(permissions, path, Trees.find(config.root(), path)))
        .setBefore(
            path.holdsValue() || Subtrees.standsAlone(path)
                ? json(permissions, path, new Priors(ownership).at(path))
                : "")
        .addAllSharedWith(
            ownership.owners(path).stream()
                .filter(name -> !name.equals(intent.getName()))
                .toList());
  }

  /** An entry shows only that it exists, and a user-ordered list only its order. */
  private static String json(TargetPermissions permissions, Path path, @Nullable Node node) {
    if (node == null) {
      return "";
    }
    return permissions.json(
        path,
        node instanceof Entries list
            ? TransactionDiffs.order(list)
            : node instanceof Leaf ? JsonWriter.ietf(path, node) : "{}");
  }
}
