package io.lockstep.controller.core;

import io.lockstep.api.log.Link;
import io.lockstep.api.log.LogRecord;
import io.lockstep.api.log.Mastership;
import io.lockstep.api.log.StoredMember;
import io.lockstep.controller.core.format.RecordFactory;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Spreads the targets evenly over the live nodes, and moves as few targets as it can.
 *
 * <p>A node is marked not live only after its lease has expired, so its targets can be reassigned
 * at once. A live master is first asked to release a target, by naming a successor.
 */
public final class MastershipReconciler {
  private MastershipReconciler() {}

  /** The next step of a target's mastership, or nothing. */
  public static List<LogRecord> step(State state, Target target) {
    Mastership now = target.mastership();
    StoredMember master = state.members().get(now.getMaster());
    StoredMember best = leastLoaded(state, now.getAvoidList());
    if (master == null || !master.getLive()) {
      StoredMember successor = available(state, now.getSuccessor());
      StoredMember next =
          successor != null ? successor : best != null ? best : leastLoaded(state, List.of());
      if (next != null) {
        return assign(target, next);
      }
      return now.getMaster().isEmpty()
          ? List.of()
          : List.of(changed(target, now.toBuilder().clearMaster().clearSuccessor()));
    }
    if (master.getIncarnation() != now.getIncarnation()) {
      return assign(target, master);
    }
    if (!now.getSuccessor().isEmpty()) {
      return List.of();
    }
    if (master.getDraining() && best == null) {
      best = leastLoaded(state, List.of());
    }
    return best != null && (master.getDraining() || isOverloaded(state, master, best))
        ? List.of(changed(target, now.toBuilder().setSuccessor(best.getId())))
        : List.of();
  }

  /** Whether the load is uneven enough that a target might have to move. */
  static boolean isUneven(State state) {
    StoredMember least = leastLoaded(state, List.of());
    return least != null
        && state.load().values().stream().anyMatch(load -> load > state.loadOf(least.getId()) + 1);
  }

  /**
   * The master has released a target. If the successor is no longer available, the master keeps the
   * target in a new term.
   */
  static List<LogRecord> released(State state, Target target) {
    if (target.mastership().getSuccessor().isEmpty()) {
      return List.of();
    }
    StoredMember successor = available(state, target.mastership().getSuccessor());
    return assign(target, successor != null ? successor : state.members().require(target.master()));
  }

  /** Another node can reach a device that its master cannot, and so becomes the successor. */
  static List<LogRecord> reachedBy(State state, Target target, String node) {
    Mastership now = target.mastership();
    if (!target.link().getDisconnected()
        || !now.getSuccessor().isEmpty()
        || now.getMaster().equals(node)
        || available(state, node) == null) {
      return List.of();
    }
    Set<String> avoid = new TreeSet<>(now.getAvoidList());
    avoid.add(now.getMaster());
    avoid.remove(node);
    return List.of(
        changed(target, now.toBuilder().setSuccessor(node).clearAvoid().addAllAvoid(avoid)));
  }

  static LogRecord nextTerm(Target target) {
    return changed(target, target.mastership().toBuilder().setTerm(target.term() + 1));
  }

  /** A new term on a new connection, with the same master. */
  public static List<LogRecord> reconnect(Target target) {
    return withNewLink(target, nextTerm(target));
  }

  private static List<LogRecord> assign(Target target, StoredMember node) {
    return withNewLink(
        target,
        changed(
            target,
            target.mastership().toBuilder()
                .setMaster(node.getId())
                .setIncarnation(node.getIncarnation())
                .setTerm(target.term() + 1)
                .clearSuccessor()));
  }

  private static List<LogRecord> withNewLink(Target target, LogRecord mastership) {
    List<LogRecord> records = new ArrayList<>(List.of(mastership));
    records.addAll(RecordFactory.link(target, Link.getDefaultInstance()));
    return records;
  }

  private static LogRecord changed(Target target, Mastership.Builder mastership) {
    return RecordFactory.target(target.name(), change -> change.setMastership(mastership));
  }

  /**
   * Only a node above its fair share, or the fullest node, gives up targets, so that no target has
   * to move twice.
   */
  private static boolean isOverloaded(State state, StoredMember master, StoredMember least) {
    int load = state.loadOf(master.getId());
    if (load <= state.loadOf(least.getId()) + 1) {
      return false;
    }
    long nodes =
        state.members().values().stream().filter(MastershipReconciler::isAvailable).count();
    return (load - 1) * nodes >= state.targets().size()
        || load == Collections.max(state.load().values());
  }

  private static @Nullable StoredMember leastLoaded(State state, List<String> avoid) {
    StoredMember least = null;
    for (StoredMember member : state.members().values()) {
      if (isAvailable(member)
          && !avoid.contains(member.getId())
          && (least == null || state.loadOf(member.getId()) < state.loadOf(least.getId()))) {
        least = member;
      }
    }
    return least;
  }

  private static @Nullable StoredMember available(State state, String node) {
    StoredMember member = state.members().get(node);
    return member != null && isAvailable(member) ? member : null;
  }

  private static boolean isAvailable(StoredMember member) {
    return member.getLive() && !member.getDraining();
  }
}
