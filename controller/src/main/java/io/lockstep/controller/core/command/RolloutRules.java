package io.lockstep.controller.core.command;

import io.lockstep.api.log.Command;
import io.lockstep.controller.core.query.Refused;
import io.lockstep.controller.core.state.Rollout;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;

/** What other commands may not do while a rollout is unfinished. */
final class RolloutRules {
  private RolloutRules() {}

  static void requireMayRollBack(State state, Transaction change) throws Refused {
    long id = change.stored().getRollout();
    if (state.rollouts().open().contains(id)) {
      throw Refused.precondition(
          "transaction %d is a wave of rollout %d, and is rolled back only with the other waves, by 'rollout abort %d'"
              .formatted(change.index(), id, id));
    }
  }

  static void requireMayConfirm(State state, Transaction change) throws Refused {
    long id = change.stored().getRollout();
    if (state.rollouts().open().contains(id)) {
      throw Refused.precondition(
          "transaction %d belongs to rollout %d, so only its checks can confirm it"
              .formatted(change.index(), id));
    }
  }

  /** A wave can be cancelled, which undoes its rollout. */
  static void requireMayCancel(Transaction transaction) throws Refused {
    if (transaction.undoesWave()) {
      throw Refused.precondition(
          "transaction %d cannot be cancelled: it undoes a wave of rollout %d"
              .formatted(transaction.index(), transaction.stored().getRollout()));
    }
  }

  /**
   * A device takes no other Set while it times a confirmed commit. So such a device gets no change
   * that would queue between a wave and its undo, and no confirmed commit that would hold up a
   * rollout's undo.
   */
  static void requireDeviceFree(State state, Command.Submit submit, Target target) throws Refused {
    String name = target.name();
    for (Rollout rollout : state.rollouts().open().values()) {
      if (!rollout.plan().parts().contains(name) || rollout.id() == submit.getRollout()) {
        continue;
      }
      boolean confirms = target.stored().getRegistration().getConfirms();
      if (confirms && submit.hasConfirmation()) {
        throw Refused.precondition(
            "%s: its device times one confirmed commit at a time, and rollout %d needs that until it ends"
                .formatted(name, rollout.id()));
      }
      long wave = rollout.wave(rollout.plan().parts().require(name).wave()).getTransaction();
      if (wave != 0
          && !rollout.isFailed()
          && (target.stored().getDeviceCommit().getTransaction() == wave
              || (confirms && state.unconfirmed().contains(wave)))) {
        throw Refused.precondition(
            "%s: its device takes no other change until its wave of rollout %d is confirmed"
                .formatted(name, rollout.id()));
      }
    }
  }

  /** A rollout's change, checks and baselines were all read with its targets' models. */
  static void requireModelUnused(State state, Target target) throws Refused {
    String name = target.name();
    for (Rollout rollout : state.rollouts().open().values()) {
      if (rollout.plan().parts().contains(name) || rollout.plan().watchesByLabel(name)) {
        throw Refused.precondition(
            "%s: its model cannot change until rollout %d ends".formatted(name, rollout.id()));
      }
    }
  }
}
