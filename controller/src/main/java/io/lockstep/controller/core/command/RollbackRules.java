package io.lockstep.controller.core.command;

import io.lockstep.api.log.Command;
import io.lockstep.api.v1.TransactionType;
import io.lockstep.controller.core.query.Lookup;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.query.TargetHistory;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;
import io.lockstep.model.change.PathSet;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** Which changes can be rolled back. */
final class RollbackRules {
  private static final int INDEXES_SHOWN = 20;

  private RollbackRules() {}

  /** The change with this index. Throws if it was aborted, rolled back or trimmed. */
  static Transaction change(State state, long index) throws Refused {
    Transaction change = Lookup.transaction(state, index);
    String objection = null;
    if (!change.isChange()) {
      String type = change.type().name().toLowerCase(Locale.ROOT);
      objection = "it is " + (change.type() == TransactionType.IMPORT ? "an " : "a ") + type;
    } else if (change.isFailed()) {
      objection = "it was aborted";
    } else if (change.stored().getRolledBackBy() != 0) {
      objection =
          "transaction " + change.stored().getRolledBackBy() + " has rolled it back already";
    }
    if (objection != null) {
      throw Refused.precondition("transaction " + index + " cannot be rolled back: " + objection);
    }
    TargetHistory.requireEdits(change);
    return change;
  }

  /** The shares of an applied change's rollback. Throws if a later change conflicts with it. */
  static List<Command.Share> shares(State state, Transaction change, boolean selective)
      throws Refused {
    List<Command.Share> shares = remainingShares(state, change);
    if (shares.isEmpty()) {
      throw Refused.precondition(
          "transaction " + change.index() + " cannot be rolled back: its targets were removed");
    }
    Set<Long> inTheWay = new TreeSet<>();
    for (Command.Share share : shares) {
      String name = share.getTarget();
      Target target = state.targets().require(name);
      TargetHistory.requireSameModel(target, change.index());
      PathSet touched =
          selective
              ? PathSet.of(TargetHistory.touched(TargetHistory.requireEdits(change), name))
              : PathSet.EMPTY;
      for (Transaction later : TargetHistory.after(state, target, change.index())) {
        if (later.isChange()
            && later.proposal(name).getStanding()
            && later.stored().getRolledBackBy() == 0
            && (!selective
                || TargetHistory.touches(TargetHistory.requireEdits(later), name, touched))) {
          inTheWay.add(later.index());
        }
      }
    }
    if (!inTheWay.isEmpty()) {
      String indexes =
          inTheWay.stream()
              .limit(INDEXES_SHOWN)
              .map(String::valueOf)
              .collect(Collectors.joining(", "));
      String later =
          (inTheWay.size() == 1 ? "transaction " : "transactions ")
              + indexes
              + (inTheWay.size() > INDEXES_SHOWN ? " and more" : "");
      throw Refused.precondition(
          selective
              ? "transaction %d cannot be rolled back: later %s wrote the same paths"
                  .formatted(change.index(), later)
              : "transaction %d is not the latest change on its targets: roll back %s first, or use --selective"
                  .formatted(change.index(), later));
    }
    return shares;
  }

  /** One share for each of the change's targets that has not been removed. */
  static List<Command.Share> remainingShares(State state, Transaction change) {
    List<Command.Share> shares = new ArrayList<>();
    for (String name : change.targets()) {
      Target target = state.targetOf(change.index(), name);
      if (target != null) {
        shares.add(
            Command.Share.newBuilder().setTarget(name).setModel(target.spec().getModel()).build());
      }
    }
    return shares;
  }
}
