package io.lockstep.model.gnmi.get;

import io.lockstep.api.gnmi.Encoding;
import io.lockstep.api.gnmi.Notification;
import io.lockstep.api.gnmi.Update;
import io.lockstep.model.gnmi.Timestamps;
import io.lockstep.model.gnmi.get.PathSelection.Match;
import io.lockstep.model.tree.Node;
import io.lockstep.model.tree.Path;
import io.lockstep.model.tree.Trees;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** Lazily turns deletes, and then updates, into notifications with one update per leaf. */
public final class NotificationBatch {
  /** Far below the 4 MiB that clients accept by default. */
  private static final int NOTIFICATION_BYTES = 64 << 10;

  private final PathSelection selection;
  private final Encoding encoding;
  private final ReadScope scope;
  private final long timestamp = Timestamps.nanos(Instant.now());
  private final Queue<Path> deletes = new ArrayDeque<>();
  private final Deque<Pending> updates = new ArrayDeque<>();

  /** A node at or below the path that a subscription matched. */
  private record Pending(Path matched, Path path, Node node) {}

  public NotificationBatch(PathSelection selection, Encoding encoding, ReadScope scope) {
    this.selection = selection;
    this.encoding = encoding;
    this.scope = scope;
  }

  public void delete(Path matched, Path path) {
    if (scope.includes(matched, path)) {
      deletes.add(path);
    }
  }

  public void update(Path matched, Match update) {
    updates.add(new Pending(matched, update.path(), update.node()));
  }

  /** Returns the next notification, or null when all have been returned. */
  public @Nullable Notification next() {
    Notification.Builder notification = selection.notification().setTimestamp(timestamp);
    int bytes = 0;
    while (bytes < NOTIFICATION_BYTES && !deletes.isEmpty()) {
      var path = selection.name(deletes.remove());
      bytes += path.getSerializedSize();
      notification.addDelete(path);
    }
    while (bytes < NOTIFICATION_BYTES && !updates.isEmpty()) {
      Pending next = updates.remove();
      if (scope.includes(next.matched(), next.path()) && !expand(next)) {
        Update update = selection.update(next.path(), next.node(), encoding);
        bytes += update.getSerializedSize();
        notification.addUpdate(update);
      }
    }
    return notification.getDeleteCount() + notification.getUpdateCount() == 0
        ? null
        : notification.build();
  }

  /**
   * Puts a node's children at the head of the queue. False for a leaf or an empty presence
   * container.
   */
  private boolean expand(Pending parent) {
    Deque<Pending> reversed = new ArrayDeque<>();
    Trees.forEachChild(
        parent.path(),
        parent.node(),
        (path, node) -> reversed.push(new Pending(parent.matched(), path, node)));
    reversed.forEach(updates::push);
    return !reversed.isEmpty() || parent.path().isRoot();
  }
}
