package io.lockstep.controller.northbound.view;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import io.lockstep.api.v1.Difference;
import io.lockstep.api.v1.OwnershipChange;
import io.lockstep.api.v1.Proposal;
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
import java.util.List;
import java.util.Optional;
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

  private Proposal.Builder view = Proposal.newBuilder();
  private int total;

  private final AuthorizedState access;
  private TargetPermissions permissions = TargetPermissions.NONE;
  private Function<Path, String> pathTexts = Path::toString;

  TransactionDiffs(AuthorizedState access) {
    this.access = access;
  }

  /** Adds a proposal's diff, and its changes of ownership, to its view. */
  void addTo(Proposal.Builder proposal, Transaction transaction) {
    String name = proposal.getTarget();
    if (transaction.edits().isEmpty()
        || transaction.proposal(name).getInverseOperations().isEmpty()) {
      return;
    }
    view = proposal;
    permissions = access.permissions(transaction, name);
    pathTexts = access.pathTexts(transaction, name);
    long index = transaction.index();
    Target target = access.state().targetOf(index, name);
    if (transaction.changesIntents()
        && target != null
        && target.window().contains(index)
        && target.committedIndex() == index) {
      // The configurations are at hand, as in a dry run, which saves parsing the operations.
      Diff.walk(target.through(index - 1).root(), target.committed().root(), this);
      addOwnership(transaction, target.through(index - 1), target.committed());
      return;
    }
    List<Operation> inverse = transaction.inverse(name);
    Config changed = Config.EMPTY.apply(inverse).apply(transaction.operations(name));
    Diff.walk(changed.apply(inverse).root(), changed.root(), this);
    if (target != null
        && transaction.proposal(name).getStanding()
        && inverse.stream().anyMatch(Operation::changesOwnership)) {
      configurationAfter(target, index)
          .ifPresent(after -> addOwnership(transaction, after.apply(inverse), after));
    }
  }

  /** Empty once the history no longer leads back to the transaction. */
  private Optional<Config> configurationAfter(Target target, long index) {
    try {
      return Optional.of(TargetHistory.at(access.state(), target, index));
    } catch (Refused beyondHistory) {
      return Optional.empty();
    }
  }

  /** Why a released leaf stays depends on the whole configuration, not only on the operations. */
  private void addOwnership(Transaction transaction, Config before, Config after) {
    for (IntentDiff.Line line :
        IntentDiff.lines(transaction.stored().getIntents(), before, after)) {
      if (permissions.canRead(line.path()) && ++total <= MAX_LINES) {
        view.addOwnership(
            OwnershipChange.newBuilder()
                .setPath(pathTexts.apply(line.path()))
                .setIntent(line.intent())
                .setKind(line.kind())
                .setReason(line.reason())
                .build());
      }
    }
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
      view.addDiff(
          Difference.newBuilder()
              .setPath(pathTexts.apply(path))
              .setBefore(permissions.json(path, before))
              .setAfter(permissions.json(path, after))
              .build());
    }
  }
}
