package io.lockstep.controller.northbound.view;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import io.lockstep.api.v1.Difference;
import io.lockstep.api.v1.OwnershipChange;
import io.lockstep.controller.core.intent.IntentDiff;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.query.TargetHistory;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.controller.security.authorization.AuthorizedState;
import io.lockstep.controller.security.authorization.TargetPermissions;
import io.lockstep.model.change.Config;
import io.lockstep.model.change.Diff;
import io.lockstep.model.change.Operation;
import io.lockstep.model.json.JsonWriter;
import io.lockstep.model.tree.Key;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Node.Branch;
import io.lockstep.model.tree.Node.Entries;
import io.lockstep.model.tree.Node.Leaf;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Computes the leaves that a transaction changes. It needs only the operations and their inverse,
 * so the diff of an old transaction costs no more than that of the latest.
 */
public final class TransactionDiffs implements Diff.Visitor {
  /** The limit for one transaction, over all its targets. */
  public static final int MAX_LINES = 200_000;

  private List<Difference> lines = new ArrayList<>();
  private int total;

  private final AuthorizedState access;
  private TargetPermissions permissions = TargetPermissions.NONE;
  private Function<Path, String> pathTexts = Path::toString;

  TransactionDiffs(AuthorizedState access) {
    this.access = access;
  }

  List<Difference> of(Transaction transaction, String target) {
    lines = new ArrayList<>();
    permissions = access.permissions(transaction, target);
    List<Operation> inverse =
        transaction.edits().map(edits -> edits.inverse(target)).orElse(List.of());
    if (!inverse.isEmpty()) {
      pathTexts = access.pathTexts(transaction, target);
      Config after = Config.EMPTY.apply(inverse).apply(transaction.operations(target));
      Diff.walk(after.apply(inverse).root(), after.root(), this);
    }
    return lines;
  }

  /**
   * The changes of ownership that change no value. They need the target's configuration at the
   * time, so there are none once the history no longer leads back to it.
   */
  List<OwnershipChange> ownership(Transaction transaction, String name) {
    Target target = access.state().targetOf(transaction.index(), name);
    if (target == null
        || transaction.edits().isEmpty()
        || !transaction.proposal(name).getStanding()
        || transaction.inverse(name).stream().noneMatch(Operation::changesOwnership)) {
      return List.of();
    }
    Config after;
    try {
      after = TargetHistory.at(access.state(), target, transaction.index());
    } catch (Refused beyondHistory) {
      return List.of();
    }
    TargetPermissions readable = access.permissions(target);
    Function<Path, String> texts = access.pathTexts(transaction, name);
    return IntentDiff.lines(
            transaction.stored().getIntents(), after.apply(transaction.inverse(name)), after)
        .stream()
        .filter(line -> readable.canRead(line.path()) && ++total <= MAX_LINES)
        .map(
            line ->
                OwnershipChange.newBuilder()
                    .setPath(texts.apply(line.path()))
                    .setIntent(line.intent())
                    .setKind(line.kind())
                    .setReason(line.reason())
                    .build())
        .toList();
  }

  boolean areCut() {
    return total > MAX_LINES;
  }

  @Override
  public void differs(Path path, @Nullable Node before, @Nullable Node after) {
    if (before instanceof Leaf was && after instanceof Leaf is) {
      if (!was.value().equals(is.value())) {
        add(path, JsonWriter.ietf(path, was), JsonWriter.ietf(path, is));
      }
    } else if (before == null && after != null) {
      tips(path, after, (tip, node) -> add(tip, "", JsonWriter.ietf(tip, node)));
    } else if (before != null && after == null) {
      tips(path, before, (tip, node) -> add(tip, JsonWriter.ietf(tip, node), ""));
    }
  }

  @Override
  public void reordered(Path list, Entries before, Entries after, int from) {
    add(list, order(before), order(after));
    for (Key key : after.keys().subList(from, after.keys().size())) {
      Diff.walk(list.entry(key), before.entry(key), after.entry(key), this);
    }
  }

  /**
   * Visits the leaves and empty containers under a node. A list entry's keys are already in its
   * path, so they are visited only if the entry has nothing else.
   */
  private static void tips(Path path, Node node, BiConsumer<Path, Node> visitor) {
    if (node instanceof Leaf || (node instanceof Branch branch && branch.children().isEmpty())) {
      visitor.accept(path, node);
      return;
    }
    boolean bare =
        node instanceof Branch entry && entry.children().size() == path.last().key().names().size();
    Trees.forEachChild(
        path,
        node,
        (below, child) -> {
          if (bare || !below.isKeyLeaf()) {
            tips(below, child, visitor);
          }
        });
  }

  static String order(Entries list) {
    return list.keys().stream()
        .map(
            key ->
                '"'
                    + String.valueOf(JsonStringEncoder.getInstance().quoteAsString(key.toString()))
                    + '"')
        .collect(Collectors.joining(",", "[", "]"));
  }

  private void add(Path path, String before, String after) {
    if (permissions.canRead(path) && ++total <= MAX_LINES) {
      lines.add(
          Difference.newBuilder()
              .setPath(pathTexts.apply(path))
              .setBefore(permissions.json(path, before))
              .setAfter(permissions.json(path, after))
              .build());
    }
  }
}
