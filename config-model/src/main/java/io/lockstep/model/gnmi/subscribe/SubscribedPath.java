package io.lockstep.model.gnmi.subscribe;

import io.lockstep.api.gnmi.Subscription;
import io.lockstep.api.gnmi.SubscriptionList;
import io.lockstep.model.BadInput;
import io.lockstep.model.change.Diff;
import io.lockstep.model.gnmi.RequestRules;
import io.lockstep.model.gnmi.get.NotificationBatch;
import io.lockstep.model.gnmi.get.PathSelection;
import io.lockstep.model.gnmi.get.PathSelection.Match;
import io.lockstep.model.gnmi.get.ReadScope;
import io.lockstep.model.gnmi.get.VisibleTree;
import io.lockstep.model.tree.Key;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * One path of a subscription, and the tree last sent for it. Used only by the subscriber's send
 * task.
 */
final class SubscribedPath {
  private static final int CHANGES = 1;
  private static final int EVERYTHING = 2;

  private final SubscriptionServer.Source source;
  private final SubscriptionList list;
  private final Subscription subscription;
  private final ReadScope scope;
  private final AtomicInteger due = new AtomicInteger();

  private VisibleTree lastSent;
  private PathSelection selection;

  SubscribedPath(
      SubscriptionServer.Source source,
      SubscriptionList list,
      Subscription subscription,
      ReadScope scope)
      throws BadInput {
    this.source = source;
    this.list = list;
    this.subscription = subscription;
    this.scope = scope;
    lastSent = source.snapshot(RequestRules.target(list.getPrefix(), subscription.getPath()));
    selection = PathSelection.of(lastSent.schema(), list.getPrefix(), subscription.getPath());
  }

  String target() {
    return RequestRules.target(list.getPrefix(), subscription.getPath());
  }

  boolean isState() {
    return selection.isState();
  }

  /** Marks the path as due, and returns whether it was not due before. Thread-safe. */
  boolean markDue(boolean everything) {
    int wanted = everything ? EVERYTHING : CHANGES;
    return due.getAndAccumulate(wanted, Math::max) == 0;
  }

  /** Treats the newest tree as already sent. */
  @SuppressWarnings("ReferenceEquality")
  void skip() throws BadInput {
    VisibleTree newest = source.snapshot(target());
    if (newest.schema() != lastSent.schema()) {
      selection = PathSelection.of(newest.schema(), list.getPrefix(), subscription.getPath());
    }
    lastSent = newest;
  }

  NotificationBatch everything() throws BadInput {
    skip();
    NotificationBatch batch = new NotificationBatch(selection, list.getEncoding(), scope);
    selection.matches(lastSent).forEach(match -> batch.update(match.path(), match));
    return batch;
  }

  /**
   * Returns what changed since the last batch; for a sample or a heartbeat, unchanged values too.
   */
  NotificationBatch takeDue() throws BadInput {
    boolean everything = due.getAndSet(0) == EVERYTHING;
    SortedMap<Path, Node> before = new TreeMap<>();
    selection.matches(lastSent).forEach(match -> before.put(match.path(), match.node()));
    skip();
    NotificationBatch batch = new NotificationBatch(selection, list.getEncoding(), scope);
    for (Match match : selection.matches(lastSent)) {
      Path path = match.path();
      Diff.walk(
          path, before.remove(path), match.node(), new ChangeCollector(batch, path, !everything));
      if (everything) {
        batch.update(path, match);
      }
    }
    before.forEach(
        (path, node) -> new ChangeCollector(batch, path, false).differs(path, node, null));
    return batch;
  }

  private final class ChangeCollector implements Diff.Visitor {
    private final NotificationBatch batch;
    private final Path matched;
    private final boolean updates;

    ChangeCollector(NotificationBatch batch, Path matched, boolean updates) {
      this.batch = batch;
      this.matched = matched;
      this.updates = updates;
    }

    @Override
    public void differs(Path path, @Nullable Node before, @Nullable Node after) {
      if (after == null) {
        batch.delete(matched, path);
        Trees.forEachTip(path, Objects.requireNonNull(before), (tip, old) -> fallBack(tip));
      } else if (updates && (before == null || !sameValue(before, after))) {
        batch.update(matched, new Match(path, after));
      }
    }

    /** A subscriber learns an order only from the order in which entries arrive. */
    @Override
    public void reordered(Path path, Node.Entries before, Node.Entries after, int from) {
      for (Key key : after.keys().subList(from, after.keys().size())) {
        if (before.entry(key) != null) {
          batch.delete(matched, path.entry(key));
        }
        differs(path.entry(key), null, after.entry(key));
      }
    }

    /** gNMI requires an update, not only a delete, for a leaf that returns to its default. */
    private void fallBack(Path leaf) {
      Node.Leaf fallback = PathSelection.defaultAt(lastSent, leaf);
      if (fallback != null) {
        batch.update(matched, new Match(leaf, fallback));
      }
    }

    /** Two versions of a node may differ only in their writer, which is not a change to report. */
    private static boolean sameValue(Node before, Node after) {
      return !(before instanceof Node.Leaf a && after instanceof Node.Leaf b)
          || a.value().equals(b.value());
    }
  }
}
