package io.lockstep.controller.northbound.intent;

import io.lockstep.api.log.Command;
import java.util.List;

/**
 * A change of intents, worked out on one state.
 *
 * @param submit has no shares if nothing changes
 * @param digest identifies the diff; empty unless the request is a dry run or names a digest
 * @param unfinished the unfinished or unconfirmed transactions on whose effect the plan relies
 * @param rollouts the unfinished rollouts that change these intents on the same targets
 */
public record IntentPlan(
    Command.Submit.Builder submit, String digest, List<Long> unfinished, List<Long> rollouts) {
  public boolean changesNothing() {
    return submit.getSharesCount() == 0;
  }
}
