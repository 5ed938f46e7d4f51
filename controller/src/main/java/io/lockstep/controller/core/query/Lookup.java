package io.lockstep.controller.core.query;

import io.lockstep.api.log.Result;
import io.lockstep.api.log.StoredModel;
import io.lockstep.controller.core.state.Rollout;
import io.lockstep.controller.core.state.State;
import io.lockstep.controller.core.state.Target;
import io.lockstep.controller.core.state.Transaction;

/** Finds what a request names, or says why it is not there. */
public final class Lookup {
  private Lookup() {}

  public static Target target(State state, String name) throws Refused {
    Target target = state.targets().get(name);
    if (target == null) {
      throw new Refused(Result.Refusal.NOT_FOUND, "there is no target '" + name + "'");
    }
    return target;
  }

  public static StoredModel model(State state, String name) throws Refused {
    StoredModel model = state.models().get(name);
    if (model == null) {
      throw new Refused(
          Result.Refusal.NOT_FOUND,
          "there is no model '%s'; the models are: %s"
              .formatted(name, String.join(", ", state.models().keys())));
    }
    return model;
  }

  public static Transaction transaction(State state, long index) throws Refused {
    Transaction transaction = state.transaction(index);
    if (transaction != null) {
      return transaction;
    }
    requireReached(state, index);
    if (index == 0) {
      throw new Refused(Result.Refusal.NOT_FOUND, "there is no transaction 0; they count from 1");
    }
    throw new Refused(
        Result.Refusal.OUT_OF_RANGE, "transaction " + index + " is " + TargetHistory.TOO_OLD);
  }

  public static Rollout rollout(State state, long id) throws Refused {
    Rollout rollout = state.rollouts().get(id);
    if (rollout != null) {
      return rollout;
    }
    long last = state.rollouts().lastId();
    if (id > 0 && id <= last) {
      throw new Refused(Result.Refusal.OUT_OF_RANGE, "rollout " + id + " is no longer kept");
    }
    throw new Refused(
        Result.Refusal.NOT_FOUND,
        "there is no rollout %s; %s"
            .formatted(
                Long.toUnsignedString(id),
                last == 0 ? "none has been started" : "the latest is " + last));
  }

  public static void requireReached(State state, long index) throws Refused {
    if (index < 0 || index > state.lastTransaction()) {
      throw new Refused(
          Result.Refusal.NOT_FOUND,
          "there is no transaction %s; the latest is %d"
              .formatted(Long.toUnsignedString(index), state.lastTransaction()));
    }
  }

  /** The index of the transaction that awaits confirmation under a commit id, or 0. */
  public static long findUnconfirmed(State state, String commitId) {
    return state.unconfirmed().keys().stream()
        .filter(index -> state.unconfirmed().require(index).getId().equals(commitId))
        .findFirst()
        .orElse(0L);
  }

  /** Like {@link #findUnconfirmed}, but refuses an id that no such transaction has. */
  public static long unconfirmed(State state, String commitId) throws Refused {
    long index = findUnconfirmed(state, commitId);
    if (index == 0) {
      throw new Refused(
          state.unconfirmed().isEmpty()
              ? Result.Refusal.FAILED_PRECONDITION
              : Result.Refusal.INVALID_ARGUMENT,
          "no commit '" + commitId + "' is waiting for confirmation");
    }
    return index;
  }
}
